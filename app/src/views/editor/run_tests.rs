//! Running the Tests tab. The results are among the reports.

use futures::future::LocalBoxFuture;

use crate::platform::language::not_fetched_text;
use crate::platform::on_demand::on_demand;
use crate::platform::spawn;
use crate::state::State;
use crate::state::test_run::TestRun;

fn run(test_run: TestRun) -> LocalBoxFuture<'static, ()> {
    Box::pin(test_run.run())
}

pub fn run_tests(State { test_run, notice, .. }: State) {
    spawn(async move {
        match on_demand!(tests, run as fn(TestRun) -> LocalBoxFuture<'static, ()>).await {
            Ok(run) => run(test_run).await,
            Err(_) => notice.show(not_fetched_text()),
        }
    });
}
