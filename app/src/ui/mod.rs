//! The page.

mod benchmarks;
mod browser;
mod checker;
mod dashboard;
mod editor;
mod icons;
mod language;
mod live;
mod panel;
mod parts;
mod plant;
mod projects;
mod settings;
mod simulation;
mod toolbar;
mod workspace;

use leptos::prelude::*;

use self::icons::Icon;
use self::language::{t, tf};
use self::panel::PanelTab;
use self::simulation::Simulation;
use self::workspace::Workspace;

/// What a narrow screen shows; a wide one shows all three.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pane {
    Program,
    Plant,
    Reports,
}

#[derive(Clone, Copy)]
struct Navigation {
    pane: RwSignal<Pane>,
    tab: RwSignal<PanelTab>,
    /// Whether the plant's pane shows the controller, and not the simulator.
    is_live: RwSignal<bool>,
    /// How often the tests have been asked for.
    test_runs: RwSignal<u32>,
    shows_trace: RwSignal<bool>,
}

impl Navigation {
    fn show_report(self, tab: PanelTab) {
        self.tab.set(tab);
        self.pane.set(Pane::Reports);
    }

    fn focus_report(self, tab: PanelTab, selector: &'static str) {
        self.show_report(tab);
        request_animation_frame(move || {
            browser::first_element(selector).iter().for_each(|element| _ = element.focus())
        });
    }
}

pub fn start() {
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        browser::set_page_state("crashed");
    }));
    wasm_bindgen_futures::spawn_local(async {
        let language_failure = language::load().await.err();
        let (entry, has_unreadable) = projects::library::first().await;
        let unreadable = t(
            "Some projects in this browser were saved by a newer Morsetto, or are damaged. They are left untouched.",
        );
        let notice = if has_unreadable { Some(unreadable.to_owned()) } else { language_failure };
        leptos::mount::mount_to_body(move || view! { <App entry notice /> });
        browser::set_page_state("ready");
    });
}

#[component]
fn App(entry: projects::library::Entry, notice: Option<String>) -> impl IntoView {
    let navigation = Navigation {
        pane: RwSignal::new(Pane::Program),
        tab: RwSignal::new(PanelTab::Problems),
        is_live: RwSignal::new(false),
        test_runs: RwSignal::new(0),
        shows_trace: RwSignal::new(false),
    };
    let workspace = Workspace::new(entry.stored.id, entry.project);
    workspace.notice.set(notice);
    workspace.join_library();
    workspace.take_dropped_files();
    provide_context(settings::Preferences::load());
    provide_context(navigation);
    provide_context(workspace);
    let simulation = Simulation::following(workspace);
    provide_context(simulation);
    provide_context(live::Link::new(workspace, navigation.is_live));
    let is_live = Memo::new(move |_| navigation.is_live.get());
    let shortcuts = window_event_listener(leptos::ev::keydown, move |event| {
        match event.key().as_str() {
            _ if !(event.ctrl_key() || event.meta_key()) || event.alt_key() || browser::is_dialog_open() => {
                return;
            }
            "Enter" => simulation.run(navigation),
            "s" => workspace.save_back(),
            _ => return,
        }
        event.prevent_default();
    });
    on_cleanup(move || shortcuts.remove());

    let panes = [
        (Pane::Program, "Program", Icon::Code),
        (Pane::Plant, "Plant", Icon::Plant),
        (Pane::Reports, "Reports", Icon::List),
    ];
    let pane_button = move |(pane, title, icon): (Pane, &'static str, Icon)| {
        view! {
            <button
                aria-pressed=move || (navigation.pane.get() == pane).to_string()
                on:click=move |_| navigation.pane.set(pane)
            >
                {icon.view()}
                {t(title)}
                {(pane == Pane::Reports).then(panel::problem_count)}
            </button>
        }
    };
    let shown =
        move || panes.iter().find(|(pane, ..)| *pane == navigation.pane.get()).map(|(_, title, _)| *title);
    view! {
        <div class="app" data-pane=shown>
            <toolbar::Toolbar />
            <Notices />
            <main>
                <editor::EditorPane />
                <Show when=move || is_live.get() fallback=dashboard::Dashboard>
                    <live::Live />
                </Show>
                <panel::Panel />
            </main>
            <nav class="pane-switch" aria-label=t("Views")>
                {panes.map(pane_button)}
            </nav>
        </div>
    }
}

#[component]
fn Notices() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let has_update = RwSignal::new(false);
    projects::store::work_offline(
        wasm_bindgen::closure::Closure::<dyn Fn()>::new(move || has_update.set(true)).into_js_value(),
    );
    let update = move || {
        let buttons = view! {
            <button on:click=|_| projects::store::apply_update()>{t("Reload now")}</button>
            <button on:click=move |_| has_update.set(false)>{t("Later")}</button>
        };
        parts::banner(t("A new version is ready. It starts when you next open Morsetto.").to_owned(), buttons)
    };
    let unsaved = move |why: &'static str| {
        view! {
            <p class="notice" role="alert">
                {Icon::Error.view()}
                <span>
                    {tf("Your changes are not being saved: {}. Download the project to keep it.", &[&t(why)])}
                </span>
                <button on:click=move |_| workspace.download_project()>{t("Download now")}</button>
            </p>
        }
    };
    let notice = move |text: String| {
        view! {
            <p class="notice" role="alert">
                {Icon::Warning.view()}
                <span>{text}</span>
                <button on:click=move |_| workspace.notice.set(None)>{t("Dismiss")}</button>
            </p>
        }
    };
    view! {
        <div class="notices">
            <live::DrivingNotice />
            <live::ProgramStatus />
            {move || workspace.save_error.get().map(unsaved)}
            {move || workspace.notice.get().map(notice)}
            {move || has_update.get().then(update)}
        </div>
    }
}
