//! The page.

mod browser;
mod dashboard;
mod editor;
mod icons;
mod live;
mod panel;
mod parts;
mod plant;
mod programs;
mod simulation;
mod toolbar;
mod workspace;

use leptos::prelude::*;

use self::icons::Icon;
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
}

impl Navigation {
    fn show_report(self, tab: PanelTab) {
        self.tab.set(tab);
        self.pane.set(Pane::Reports);
    }
}

pub fn start() {
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        browser::set_page_state("crashed");
    }));
    leptos::mount::mount_to_body(App);
    browser::set_page_state("ready");
}

#[component]
fn App() -> impl IntoView {
    let navigation = Navigation {
        pane: RwSignal::new(Pane::Program),
        tab: RwSignal::new(PanelTab::Problems),
        is_live: RwSignal::new(false),
    };
    let workspace = Workspace::open();
    provide_context(navigation);
    provide_context(workspace);
    let simulation = Simulation::following(workspace);
    provide_context(simulation);
    provide_context(live::Link::new(workspace, navigation.is_live));
    let is_live = Memo::new(move |_| navigation.is_live.get());
    let shortcuts = window_event_listener(leptos::ev::keydown, move |event| {
        if event.key() == "Enter" && (event.ctrl_key() || event.meta_key()) && !browser::is_dialog_open() {
            simulation.run(navigation);
        }
    });
    on_cleanup(move || shortcuts.remove());

    let panes = [
        (Pane::Program, "Program", Icon::Code),
        (Pane::Plant, "Plant", Icon::Plant),
        (Pane::Reports, "Reports", Icon::List),
    ];
    let pane_button = move |(pane, title, icon): (Pane, &'static str, Icon)| {
        view! {
            <button aria-pressed=move || (navigation.pane.get() == pane).to_string() on:click=move |_| navigation.pane.set(pane)>
                {icon.view()}
                {title}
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
                <Show when=move || is_live.get() fallback=dashboard::Dashboard><live::Live /></Show>
                <panel::Panel />
            </main>
            <nav class="pane-switch" aria-label="Views">{panes.map(pane_button)}</nav>
        </div>
    }
}

#[component]
fn Notices() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let unsaved = move |why: String| {
        view! {
            <p class="notice" role="alert">
                {Icon::Error.view()}
                <span>"Your changes are not being saved: " {why} ". Download the program to keep it."</span>
                <button on:click=move |_| workspace.download()>"Download now"</button>
            </p>
        }
    };
    let notice = move |text: String| {
        view! {
            <p class="notice" role="alert">
                {Icon::Warning.view()}
                <span>{text}</span>
                <button on:click=move |_| workspace.notice.set(None)>"Dismiss"</button>
            </p>
        }
    };
    view! {
        <div class="notices">
            <live::DrivingNotice />
            {move || workspace.save_error.get().map(unsaved)}
            {move || workspace.notice.get().map(notice)}
        </div>
    }
}
