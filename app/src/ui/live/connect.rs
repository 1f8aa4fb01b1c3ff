//! The Connect button and its dialog.

use leptos::html::{Dialog, Form};
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_link::device::Firmware;
use morsetto_link::host::{BAUD_RATES, LinkError};

use super::frames::Frames;
use super::link::{Link, Options, Phase};
use super::wire::{self, PortSource, Source};
use crate::ui::icons::Icon;
use crate::ui::language::{t, tf, translated};
use crate::ui::parts::{DialogHead, marked_up, sentence};
use crate::ui::{Navigation, Pane};

const NO_PORT: [&str; 3] = [
    "Cable: is the adapter plugged in, and not through a charging-only lead?",
    "Driver: does the computer list it as a COM port or /dev/ttyUSB device?",
    "Permission: may this site use serial ports? On Linux, are you in the dialout group?",
];
const NO_ANSWER: [&str; 4] = [
    "Is the controller powered, and the cable in the port that you mean?",
    "On RS485, are the two wires the right way round?",
    "Is the node address right? 0 reaches any controller.",
    "Are there several controllers on the line? With node 0 they all answer at once.",
];

fn serial_obstacle(support: &str) -> Option<&'static str> {
    Some(match support {
        "yes" => return None,
        "insecure" => "Serial ports need a page from https or localhost. From here, use `morsetto bridge`.",
        "android" => {
            "Android offers mostly Bluetooth serial ports. For a USB adapter, use `morsetto bridge` on a computer."
        }
        _ => {
            "This browser has no serial ports; Safari and iPads never do. Use Chrome or Edge on a computer, or run `morsetto bridge` there and open its link here."
        }
    })
}

#[component]
pub fn Connect() -> impl IntoView {
    let (link, navigation): (Link, Navigation) = (expect_context(), expect_context());
    let (dialog, form) = (NodeRef::<Dialog>::new(), NodeRef::<Form>::new());
    let (known, has_no_port, is_open) =
        (RwSignal::new_local(Vec::<PortSource>::new()), RwSignal::new(false), RwSignal::new(false));
    let is_connected = Memo::new(move |_| link.peer.with(Option::is_some));
    Effect::new(move || {
        if is_connected.get() {
            dialog.get_untracked().iter().for_each(|dialog| dialog.close());
            navigation.pane.set(Pane::Plant);
        }
    });
    let press = move |_| {
        if is_connected.get() {
            link.is_shown.update(|is_shown| *is_shown = !*is_shown);
            return navigation.pane.set(Pane::Plant);
        }
        if link.phase.with(Phase::is_offline) {
            link.phase.set(Phase::Offline);
        }
        has_no_port.set(false);
        is_open.set(true);
        dialog.get().map(|dialog| dialog.show_modal());
        spawn_local(async move { known.set(PortSource::known().await) });
    };
    let closed = move |_| {
        is_open.set(false);
        if !is_connected.get_untracked() {
            link.is_wanted.set(false);
        }
    };
    let is_valid = move || form.get_untracked().is_some_and(|form| form.report_validity());
    let connect = move |source| {
        has_no_port.set(false);
        if is_valid() {
            link.connect(source);
        }
    };
    let pick = move |_| {
        if is_valid() {
            spawn_local(async move {
                PortSource::pick()
                    .await
                    .map_or_else(|| has_no_port.set(true), |port| connect(Source::port(port)))
            });
        }
    };
    let port_button = move |title: String, port: PortSource| {
        view! { <button on:click=move |_| connect(Source::port(port.clone()))>{Icon::Plug.view()} {title}</button> }
    };
    let choices = move || {
        let support = wire::serial_support();
        view! {
            <fieldset disabled=move || !link.phase.with(Phase::is_offline)>
                <div class="group">
                    {wire::bridge()
                        .map(|bridge| port_button(t("Connect through the bridge").to_owned(), bridge))}
                    {matches!(support.as_str(), "yes" | "android")
                        .then(|| {
                            view! {
                                <button class="primary" on:click=pick>
                                    {t("Choose a serial port…")}
                                </button>
                            }
                        })}
                    {move || {
                        known
                            .get()
                            .into_iter()
                            .map(|port| port_button(t(&port.name()).to_owned(), port))
                            .collect_view()
                    }}
                </div>
                {serial_obstacle(&support)
                    .filter(|_| wire::bridge().is_none())
                    .map(|text| view! { <p class="aside">{marked_up(t(text))}</p> })}
                <form node_ref=form class="options" on:submit=|event| event.prevent_default()>
                    <Fields />
                </form>
                <h3>{t("No controller at hand?")}</h3>
                <div class="group">
                    <button on:click=move |_| connect(
                        Source::demo(Firmware::Stock),
                    )>{t("Demo: stock firmware")}</button>
                    <button on:click=move |_| connect(
                        Source::demo(Firmware::Software),
                    )>{t("Demo: software controller")}</button>
                </div>
            </fieldset>
            <Progress has_no_port />
        }
    };
    view! {
        <button
            class="connect"
            class:connected=is_connected
            aria-pressed=move || is_connected.get().then(|| link.is_shown.get().to_string())
            on:click=press
        >
            {Icon::Plug.view()}
            <span class="label">{move || t(if is_connected.get() { "Controller" } else { "Connect" })}</span>
        </button>
        <dialog node_ref=dialog aria-label=t("Connect to a controller") on:close=closed>
            <DialogHead title="Connect to a controller" dialog />
            <p class="aside">
                {t(
                    "A connection only reads until you allow writing. Morsetto has not been tried against a real controller.",
                )}
            </p>
            <p class="aside">
                {t(
                    "While you are connected to its RS232 port, an MCP Plus is cut off from its RS485 network.",
                )}
            </p>
            <Show when=move || is_open.get()>{choices}</Show>
        </dialog>
    }
}

#[component]
fn Fields() -> impl IntoView {
    let options = expect_context::<Link>().options;
    let number = move |title: &'static str, [min, max]: [u32; 2], value: u32, set: fn(&mut Options, u32)| {
        let enter = move |text: String| {
            text.parse::<f64>()
                .into_iter()
                .for_each(|number| options.update(|options| set(options, (number as u32).clamp(min, max))))
        };
        view! {
            <label class="field">
                {t(title)}
                <input
                    type="number"
                    required
                    min=min
                    max=max
                    value=value
                    on:input:target=move |event| enter(event.target().value())
                />
            </label>
        }
    };
    let now = options.get_untracked();
    view! {
        <label class="field">
            {t("Baud rate")}
            <select on:change:target=move |event| {
                options.update(|options| options.baud = event.target().value().parse().ok())
            }>
                <option>{t("Find it")}</option>
                {BAUD_RATES.map(|baud| view! { <option selected=now.baud == Some(baud)>{baud}</option> })}
            </select>
        </label>
        {number(
            "Node address",
            [0, 255],
            now.timing.node.into(),
            |options, node| options.timing.node = node as u8,
        )}
        {number(
            "Time-out (ms)",
            [10, 10_000],
            now.timing.timeout_ms as u32,
            |options, time| options.timing.timeout_ms = time.into(),
        )}
        {number("Polling period (ms)", [10, 60_000], now.period_ms, |options, time| options.period_ms = time)}
    }
}

#[component]
fn Progress(has_no_port: RwSignal<bool>) -> impl IntoView {
    let link: Link = expect_context();
    let trouble = |title: String, checks: &[&'static str]| {
        view! {
            <div class="trouble" role="alert">
                <strong>{marked_up(&title)}</strong>
                <ul>{checks.iter().map(|&check| view! { <li>{t(check)}</li> }).collect_view()}</ul>
            </div>
        }
    };
    move || match link.phase.get() {
        Phase::Searching(baud) => view! {
            <p class="job" role="status">
                <span>
                    {baud
                        .map_or(
                            t("Looking for a controller…").to_owned(),
                            |baud| tf("Looking for a controller at {} baud…", &[&baud]),
                        )}
                </span>
                <button on:click=move |_| link.is_wanted.set(false)>{t("Cancel")}</button>
            </p>
        }
        .into_any(),
        _ if has_no_port.get() => trouble(t("No port was picked.").to_owned(), &NO_PORT).into_any(),
        Phase::NotFound(LinkError::NoAnswer) => view! {
            {trouble(t("No controller answers.").to_owned(), &NO_ANSWER)}
            <details>
                <summary>{t("Frames")}</summary>
                <Frames />
            </details>
        }
        .into_any(),
        Phase::NotFound(why) => trouble(sentence(&translated(why)) + ".", &[]).into_any(),
        _ => ().into_any(),
    }
}
