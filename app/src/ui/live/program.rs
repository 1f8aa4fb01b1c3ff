//! Getting the open program to the plant: by upload, by export, or by running it through the controller.

use leptos::html::Dialog;
use leptos::prelude::*;
use morsetto_link::Package;
use morsetto_link::host::takeover;
use morsetto_model::Image;

use super::Tab;
use super::link::{Control, Link};
use crate::project::Project;
use crate::ui::browser::confirm;
use crate::ui::language::{t, tf};
use crate::ui::parts::DialogHead;

impl Link {
    /// The open program, or a report of why there is none.
    fn package(self) -> Option<Package> {
        let (name, source) =
            self.workspace.project.with_untracked(|project| (project.name.clone(), project.to_equ()));
        let package = morsetto_compiler::compile(&source, None)
            .image
            .filter(|_| self.workspace.fresh_analysis().compilation.image.is_some())
            .map(|image| Package { name, source, image });
        self.report.set(
            package
                .is_none()
                .then(|| Err(t("The program has errors. They are listed under Problems.").to_owned())),
        );
        package
    }

    fn upload(self) {
        let Some((package, peer)) = self.package().zip(self.peer.get_untracked()) else { return };
        let (old, new) = (peer.identity.target, package.image.target);
        if old != new
            && !confirm(&tf(
                "The controller acts as the {} now, and this program is for the {}. The controller will lose its retained values. Upload?",
                &[&t(old.title()), &t(new.title())],
            ))
        {
            return;
        }
        self.start_job("Uploading", async move |session| {
            session.controller.upload(&package, self.progress()).await?;
            session.controller.identify_again().await.ok();
            session.modules.clear();
            if old != new {
                self.watched.set(Default::default());
            }
            Ok(Some(tf("“{}” was uploaded, and is running.", &[&package.name])))
        });
    }

    fn read_program(self) {
        self.start_job("Reading the program", async move |session| {
            let Some(package) = session.controller.download(self.progress()).await? else {
                return Ok(Some(t("The controller has no program yet.").to_owned()));
            };
            self.workspace.add(Project::from_equ(&package.name, &package.source)).await;
            Ok(Some(t("The controller's program was read. None of yours was replaced.").to_owned()))
        });
    }
}

#[component]
pub fn Program(tab: RwSignal<Tab>) -> impl IntoView {
    let link: Link = expect_context();
    let is_software = Memo::new(move |_| {
        link.peer.with(|peer| peer.as_ref().is_some_and(|peer| peer.identity.is_software))
    });
    let stock = move || {
        view! {
            <p><strong>{t("This firmware takes programs only from the vendor's tool.")}</strong> " " {t("Its upload messages are not published, and Morsetto does not guess them. You can do this instead:")}</p>
            <div class="offer">
                <button on:click=move |_| link.workspace.export()>{t("Export")}</button>
                <p>{t("Saves a checked .EQU to compile and upload with the vendor's tool.")}</p>
            </div>
            <div class="offer">
                <button on:click=move |_| tab.set(Tab::Settings)>{t("Send settings")}</button>
                <p>{t("Sets the clock, scheduler, registers and counters, and leaves the program alone.")}</p>
            </div>
            <RunThrough tab />
        }
    };
    view! {
        <div class="tool" tabindex="0">
            <Show when=move || is_software.get() fallback=stock>
                <div class="offer">
                    <button class="primary" disabled=move || !link.can_write() on:click=move |_| link.upload()>{t("Upload")}</button>
                    <p>{t("Sends the open program with its source. The old one runs until the new one is whole and verified; then the controller restarts.")}</p>
                </div>
                <div class="offer">
                    <button disabled=move || !link.can_read() on:click=move |_| link.read_program()>{t("Read from controller")}</button>
                    <p>{t("Opens the running program's source, comments included, beside yours.")}</p>
                </div>
            </Show>
            <super::NeedsWriting />
        </div>
    }
}

#[component]
fn RunThrough(tab: RwSignal<Tab>) -> impl IntoView {
    let link: Link = expect_context();
    let (dialog, offered) = (NodeRef::<Dialog>::new(), RwSignal::new(None::<Image>));
    let ask = move |_| {
        let Some(Package { image, name, .. }) = link.package() else { return };
        link.driver.set(name);
        link.start_job("Running through the controller", async move |session| {
            takeover::check(&mut session.controller, &image).await?;
            offered.try_set(Some(image));
            dialog.try_get_untracked().flatten().map(|dialog| dialog.show_modal());
            Ok(None)
        });
    };
    let question = move |image: Image| {
        let (outputs, target) = (takeover::describe_outputs(&image), image.target);
        let agree = move |_| {
            let image = image.clone();
            dialog.get().iter().for_each(|dialog| dialog.close());
            link.start_job("Running through the controller", async move |session| {
                session.take_over(image).await?;
                link.control.set(Control::Page);
                tab.try_set(Tab::Points);
                Ok(None)
            });
        };
        view! {
            <p>{t("Your program starts afresh, and at once drives these real outputs:")}</p>
            <ul class="outputs" tabindex="0" aria-label=t("Outputs")>{outputs.iter().map(|output| view! { <li class="chip">{output.clone()}</li> }).collect_view()}</ul>
            <p>{takeover::consequences(target).map(t).join(" ")}</p>
            <p>{t("Keep this page open and the device awake. Later edits do not count. Stopping puts the outputs back as they were.")}</p>
            <div class="group">
                <button class="danger" disabled=move || !link.can_write() on:click=agree>{t("Take the plant over")}</button>
                <button on:click=move |_| dialog.get().iter().for_each(|dialog| dialog.close())>{t("Cancel")}</button>
            </div>
        }
    };
    view! {
        <div class="offer">
            <button disabled=move || !link.can_write() on:click=ask>{t("Run through the controller…")}</button>
            <p>{t("Tries the open program on the real inputs and outputs, from this page, while the controller's own logic is held.")}</p>
        </div>
        <dialog node_ref=dialog aria-label=t("Take the plant over?")>
            <DialogHead title="Take the plant over?" dialog />
            {move || offered.get().map(question)}
        </dialog>
    }
}
