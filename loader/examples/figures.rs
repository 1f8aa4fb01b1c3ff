//! Prints the loader's figures for docs/performance.md. All times are simulated, so every run gives the same.

use morsetto_compiler::{compile, read_address};
use morsetto_link::device::{Device, Firmware, InMemory};
use morsetto_link::host::{Line, Timing, Wire, connect};
use morsetto_loader::{Avoided, Loader, Parts, prepare};
use morsetto_model::Target;
use morsetto_vm::{DateTime, Vm};

const SIXTEEN_ZONES: &str = include_str!("../../bench/sixteen-zones.equ");
const TARGET: Target = Target::Mcp4;
/// The simulator's 100,000 statements for the controller's limit of 500 ms.
const STATEMENT_MICROS: u32 = 5;

fn parts(source: &str) -> Parts {
    Parts::of(source, &compile(source, Some(TARGET)).image.unwrap()).unwrap()
}

fn prepared_vm() -> Vm {
    let prepared = prepare(&parts(SIXTEEN_ZONES), &Avoided::default()).unwrap();
    let mut vm = Vm::new(prepared.image, DateTime::constant(2026, 1, 5, 12, 0, 0, 0));
    vm.power_up();
    vm
}

fn capacity(kind: &str, formula: &str) {
    let program = |count| {
        (1..=count).map(|number| format!("V{number} = {formula}\n").replace('#', &number.to_string()))
    };
    let fits = |&count: &usize| parts(&program(count).collect::<String>()).obstacle(None).is_none();
    println!("the table holds {} {kind}", (1..).take_while(fits).count());
}

fn statements() {
    let mut vm = prepared_vm();
    vm.run_until(2_000);
    println!("power-up: longest run {} statements", vm.take_script_load().longest_run);
    vm.run_until(12_000);
    let idle = vm.take_script_load().statements / 100;
    println!("an idle tick: {idle} statements");
    for (what, inputs) in
        [("one press", &["I1.1"][..]), ("every input at once", &["AI1", "AI2", "AI3", "AI4"])]
    {
        let places = inputs.iter().map(|input| read_address(input, TARGET).unwrap().place);
        vm.write(places.map(|place| (place, place.max_value())));
        vm.run_until(vm.now() + 100);
        let load = vm.take_script_load();
        println!("the tick of {what}: {} statements, longest run {}", load.statements, load.longest_run);
    }
}

async fn uploads(baud: u32) {
    let mut vm = prepared_vm();
    vm.set_statement_time(STATEMENT_MICROS);
    let line = InMemory::new(Device::new(vm, None, Firmware::Stock), baud);
    line.wait(3_000);
    let found = connect(Line::new(line.clone(), Timing::default()), &[baud], TARGET, |_| true).await;
    let mut controller = found.map_err(|(_, error)| error).unwrap();
    controller.allows_writes = true;
    let mut loader = Loader::find(&mut controller).await.unwrap().unwrap();
    for (what, time) in [("the first upload", "0, 2000"), ("a later upload", "0, 1000")] {
        let plan = loader.plan(&parts(&SIXTEEN_ZONES.replace("0, 3000", time))).unwrap();
        let began = line.now_ms();
        loader.switch(&mut controller, &plan, |_, _| true).await.unwrap();
        println!("{what} at {baud} baud: {:.1} s", (line.now_ms() - began) as f64 / 1000.0);
    }
}

fn main() {
    println!("16 zones: {:?}", parts(SIXTEEN_ZONES).fill(None).unwrap());
    capacity("toggles of one button", "TI1.1");
    capacity("latches", "SI1.1 & RI1.2");
    capacity("timers", "TIMER(I1.1, 0, 100)");
    capacity("counters", "C# > 5 S(1)I1.1");
    statements();
    for baud in [9_600, 115_200] {
        pollster::block_on(uploads(baud));
    }
}
