//! A recipe's questions, filled in with free points and usual values.

use morsetto_locale::Language;
use morsetto_model::{Address, Area};
use morsetto_project::Project;

use crate::names::{DEVICE_LABEL, name_for};
use crate::site::Site;
use crate::{FieldKind, PointKind, Recipe};

/// A point that can be chosen.
#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    /// Such as `I1.3`.
    pub address: String,
    /// The program's name for it. It is empty if the point is free.
    pub name: String,
    /// The model of the module that would be added. It may be empty.
    pub new_module: String,
}

/// The answers to a recipe's questions.
#[derive(Clone, Debug, PartialEq)]
pub struct Form {
    /// What the recipe's names begin with.
    pub name: String,
    /// For each field: an address, a number or `HH:MM`.
    pub values: Vec<String>,
    /// For each field, the points to choose from: the free ones, and then named ones that can be shared.
    pub offers: Vec<Vec<Offer>>,
}

impl Recipe {
    /// Answers that suit the project's current controller.
    pub fn form(&self, project: &Project, language: Language) -> Form {
        let mut site = Site::of(project);
        let mut chosen = Vec::new();
        let mut values = Vec::new();
        for field in self.fields {
            values.push(match field.kind {
                FieldKind::Point(kind) => choose(&mut site, kind, &mut chosen),
                FieldKind::Seconds { usual, .. }
                | FieldKind::Temperature { usual, .. }
                | FieldKind::Number { usual, .. } => usual.to_string(),
                FieldKind::TimeOfDay { hour, minute } => format!("{hour:02}:{minute:02}"),
            });
        }
        let offers = self.fields.iter().map(|field| match field.kind {
            FieldKind::Point(kind) => offers(&mut site, kind),
            _ => Vec::new(),
        });
        let offers = offers.collect();
        Form { name: self.free_name(&site, language), values, offers }
    }

    fn free_name(&self, site: &Site, language: Language) -> String {
        let fields = self.fields.iter().map(|field| field.label);
        let labels: Vec<_> =
            fields.chain(self.inner.iter().map(|inner| inner.label)).chain([DEVICE_LABEL]).collect();
        let usual = language.text(self.usual_name);
        let mut name = usual.to_owned();
        let mut number = 1;
        while labels.iter().any(|label| site.has_name(&name_for(&name, label, language))) {
            number += 1;
            name = format!("{usual}{number}");
        }
        name
    }
}

/// The first free point that no earlier field has. It is empty if the bus is full.
fn choose(site: &mut Site, kind: PointKind, chosen: &mut Vec<Address>) -> String {
    let first_free = |site: &Site| {
        let mut addresses = site.modules.iter().flat_map(|module| site.addresses_on(module, kind));
        addresses.find(|address| site.is_free(*address) && !chosen.contains(address))
    };
    if first_free(site).is_none() {
        site.add_module(kind);
    }
    let Some(address) = first_free(site) else { return String::new() };
    chosen.push(address);
    address.to_string()
}

fn offers(site: &mut Site, kind: PointKind) -> Vec<Offer> {
    if !site.modules.iter().any(|module| module.is_new && !site.addresses_on(module, kind).is_empty()) {
        site.add_module(kind);
    }
    let mut offers = Vec::new();
    for module in &site.modules {
        let new_module = module.model.filter(|_| module.is_new).map_or("", |model| model.name);
        for address in site.addresses_on(module, kind).into_iter().filter(|&address| site.is_free(address)) {
            offers.push(Offer {
                address: address.to_string(),
                name: String::new(),
                new_module: new_module.to_owned(),
            });
        }
    }
    for (name, place) in &site.named {
        let address = site.target.memory().address_of(*place);
        let is_shared_signal = kind.is_contact() && address.area == Area::Virtual;
        let can_be_chosen = !kind.is_output() || !site.is_driven(*place);
        if is_shared_signal || (can_be_chosen && site.suits(*place, kind)) {
            let address = site.address_for(*place, kind).to_string();
            offers.push(Offer { address, name: name.clone(), new_module: String::new() });
        }
    }
    // What is wired already comes before a module that is yet to be bought.
    offers.sort_by_key(|offer| !offer.new_module.is_empty());
    offers
}
