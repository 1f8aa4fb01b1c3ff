//! What `--field` says before a takeover and after it.

use morsetto_link::host::takeover::{self, HandBack, Plan, describe_place};
use morsetto_model::{Image, Place};

use crate::complain;

/// Says nothing for an empty list.
fn tell_list(title: &str, items: impl IntoIterator<Item = String>) {
    let items: Vec<_> = items.into_iter().collect();
    if !items.is_empty() {
        complain(format_args!("{title}: {}.", items.join(", ")));
    }
}

pub fn tell_places(title: &str, image: &Image, places: &[Place]) {
    tell_list(title, places.iter().map(|&place| describe_place(image, place)));
}

pub fn tell_plan(plan: &Plan) {
    let image = &plan.image;
    let name = |place| describe_place(image, place);
    let (outputs, published): (Vec<Place>, Vec<Place>) =
        plan.driven.iter().partition(|&&place| image.target.memory().port_of(place).is_some());
    tell_places("The program will drive these real outputs", image, &outputs);
    tell_places("It will write these points and registers of the controller", image, &published);
    if plan.driven.is_empty() {
        complain("The program drives no output, so the controller's own program keeps running for now.");
    } else if plan.changes.is_empty() {
        complain("As the plant is now, no output will change.");
    }
    for change in &plan.changes {
        let what = match (change.place.as_bit(), change.value) {
            (Some(_), 0) => "goes off".to_owned(),
            (Some(_), _) => "goes ON".to_owned(),
            (None, value) => format!("becomes {value}"),
        };
        let when = match change.after_ms {
            0 => "at once".to_owned(),
            ms => format!("after {} s", ms as f64 / 1000.0),
        };
        complain(format_args!("  {} {what} {when}", name(change.place)));
    }
    tell_places("These outputs are on, and the program does not drive them", image, &plan.frozen_on);
    let adopted = plan.adopted.iter().map(|&(place, value)| format!("{} = {value}", name(place)));
    tell_list("It starts from these values of the controller", adopted);
    let replaced =
        plan.replaced.iter().map(|each| format!("{} = {} (not {})", name(each.place), each.value, each.held));
    tell_list("These do not start from the controller's value", replaced);
    if !plan.has_clock {
        complain("The controller's clock is not set, so the program goes by this computer's.");
    }
    if plan.clears_counter_modules {
        complain("The program clears counter modules, which is not passed on to them.");
    }
    complain("A program that is uploaded later drives its own outputs, without another question.");
    let [held, fallback] = takeover::consequences(image.target);
    let lead = if plan.driven.is_empty() { "Once it does, this applies. " } else { "" };
    complain(format_args!("{lead}{held} {fallback}"));
}

pub fn tell_hand_back(image: &Image, report: &HandBack) {
    if report.is_held_by_another {
        complain("something else holds the controller by now, so the outputs were left as they are");
        return;
    }
    complain("the controller runs its own program again");
    tell_places("On before the takeover, and off now", image, &report.now_off);
    tell_places("Switched off", image, &report.switched_off);
    tell_places("Switched on by the controller's own program", image, &report.switched_on_by_controller);
    tell_places("Left as the program set them", image, &report.left_as_sent);
}
