//! The ways to connect, their options, and how the search goes.

use leptos::html::Form;
use leptos::prelude::*;
use morsetto_link::device::Firmware;
use morsetto_link::host::{BAUD_RATES, LinkError};

use super::frames::Frames;
use crate::platform::language::{t, tf, translated};
use crate::platform::ports::{self, Port, SerialSupport};
use crate::platform::spawn;
use crate::state::State;
use crate::state::connection::{Options, Phase, Source};
use crate::views::parts::{Icon, aside, button, marked_up, offer, sentence};

const CAUTIONS: [&str; 2] = [
    "A connection only reads until you allow writing. Morsetto has not been tried against a real controller.",
    "While you are connected to its RS232 port, an MCP Plus is cut off from its RS485 network.",
];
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

fn serial_obstacle(support: SerialSupport) -> Option<&'static str> {
    Some(t(match support {
        SerialSupport::Full => return None,
        SerialSupport::InsecurePage => {
            "Serial ports need a page from https or localhost. From here, use `morsetto bridge`."
        }
        SerialSupport::Android => {
            "Android offers mostly Bluetooth serial ports. For a USB adapter, use `morsetto bridge` on a computer."
        }
        SerialSupport::None => {
            "This browser has no serial ports; Safari and iPads never do. Use Chrome or Edge on a computer, or run `morsetto bridge` there and open its link here."
        }
    }))
}

#[component]
pub fn Choices() -> impl IntoView {
    let State { connection, workspace, .. } = expect_context();
    let form = NodeRef::<Form>::new();
    let is_no_port_picked = RwSignal::new(false);
    let known_ports = RwSignal::new_local(Vec::<Port>::new());
    spawn(async move { _ = known_ports.try_set(ports::known().await) });

    let are_options_valid = move || form.get().is_some_and(|form| form.report_validity());
    let connect = move |source| {
        is_no_port_picked.set(false);
        if are_options_valid() {
            connection.connect(source);
        }
    };
    let pick = async move || {
        let picked = ports::pick().await;
        // The dialog may have been closed meanwhile, and then nothing is wanted any more.
        let is_still_open = is_no_port_picked.try_set(picked.is_none()).is_none();
        if let Some(port) = picked.filter(|_| is_still_open) {
            connect(Source::port(port));
        }
    };
    let pick_if_valid = move |_| {
        if are_options_valid() {
            spawn(async move { pick().await });
        }
    };
    let port_button = move |title: String, port: Port| {
        view! { <button on:click=move |_| connect(Source::port(port.clone()))>{Icon::Plug.view()} {title}</button> }
    };
    let demo_button = move |title, firmware| button(title, move || connect(Source::demo(firmware)));

    let support = ports::serial_support();
    let bridge =
        ports::bridge().map(|bridge| port_button(t("Connect through the bridge").to_owned(), bridge));
    let obstacle = serial_obstacle(support).filter(|_| bridge.is_none());
    let picker = matches!(support, SerialSupport::Full | SerialSupport::Android).then(|| {
        view! {
            <button class="primary" on:click=pick_if_valid>
                {t("Choose a serial port…")}
            </button>
        }
    });
    let known = move || {
        known_ports.get().into_iter().map(|port| port_button(translated(port.name()), port)).collect_view()
    };
    let demos = [
        offer(
            button("Demo: prepared controller", move || {
                connect(Source::prepared_demo(&workspace.fresh_analysis()))
            }),
            "Stock firmware that has been prepared with the open program, or else with the first example. Edit an equation, and try Upload.",
        ),
        offer(
            demo_button("Demo: stock firmware", Firmware::Stock),
            "A controller as you find it on site, with a program that it does not show and two faulty modules.",
        ),
        offer(
            demo_button("Demo: software controller", Firmware::Software),
            "Morsetto's own controller, as `morsetto serve` runs it on a computer. It takes any whole program.",
        ),
    ];
    view! {
        {CAUTIONS.map(|caution| aside(t(caution)))}
        <fieldset disabled=move || !connection.phase().is_offline()>
            <div class="group">{bridge} {picker} {known}</div>
            {obstacle.map(aside)}
            <form node_ref=form class="options" on:submit=|event| event.prevent_default()>
                <OptionFields />
            </form>
            <h3>{t("No controller at hand?")}</h3>
            {aside(
                t("A demo runs inside this page, and somebody in it presses `I1.1` and `I1.2` now and then."),
            )}
            {demos}
        </fieldset>
        <SearchProgress is_no_port_picked />
    }
}

#[component]
fn OptionFields() -> impl IntoView {
    let State { connection, .. } = expect_context();
    let number_field =
        move |title: &'static str, [min, max]: [u32; 2], value: u32, set: fn(&mut Options, u32)| {
            let enter = move |event| {
                if let Ok(number) = event_target_value(&event).parse::<f64>() {
                    connection.change_options(|options| set(options, (number as u32).clamp(min, max)));
                }
            };
            view! {
                <label class="field">
                    <span>{t(title)}</span>
                    <input type="number" required min=min max=max value=value on:input=enter />
                </label>
            }
        };
    let Options { baud, timing, period_ms } = connection.options();
    let numbers = [
        number_field("Node address", [0, 255], timing.node.into(), |options, node| {
            options.timing.node = node as u8
        }),
        number_field("Time-out (ms)", [10, 10_000], timing.timeout_ms as u32, |options, time| {
            options.timing.timeout_ms = time.into()
        }),
        number_field("Polling period (ms)", [10, 60_000], period_ms, |options, time| {
            options.period_ms = time
        }),
    ];
    let choose_baud = move |event| {
        connection.change_options(|options| options.baud = event_target_value(&event).parse().ok())
    };
    view! {
        <label class="field">
            <span>{t("Baud rate")}</span>
            <select on:change=choose_baud>
                <option>{t("Find it")}</option>
                {BAUD_RATES.map(|rate| view! { <option selected=baud == Some(rate)>{rate}</option> })}
            </select>
        </label>
        {numbers}
    }
}

fn trouble(title: &str, checks: &[&'static str]) -> AnyView {
    let checks = checks.iter().map(|&check| view! { <li>{t(check)}</li> }).collect_view();
    let trouble = view! {
        <div class="trouble" role="alert">
            <strong>{marked_up(title)}</strong>
            <ul>{checks}</ul>
        </div>
    };
    trouble.into_any()
}

#[component]
fn SearchProgress(is_no_port_picked: RwSignal<bool>) -> impl IntoView {
    let State { connection, .. } = expect_context();
    let searching = move |baud: Option<u32>| {
        let text = match baud {
            Some(baud) => tf("Looking for a controller at {} baud…", &[&baud]),
            None => t("Looking for a controller…").to_owned(),
        };
        view! {
            <p class="job" role="status">
                <span>{text}</span>
                {button("Cancel", move || connection.disconnect())}
            </p>
        }
    };
    let no_answer = || {
        view! {
            {trouble(t("No controller answers."), &NO_ANSWER)}
            <details>
                <summary>{t("Frames")}</summary>
                <Frames />
            </details>
        }
    };
    move || match connection.phase() {
        Phase::Searching(baud) => searching(baud).into_any(),
        _ if is_no_port_picked.get() => trouble(t("No port was picked."), &NO_PORT),
        Phase::NotFound(LinkError::NoAnswer) => no_answer().into_any(),
        Phase::NotFound(why) => trouble(&(sentence(&translated(why)) + "."), &[]),
        _ => ().into_any(),
    }
}
