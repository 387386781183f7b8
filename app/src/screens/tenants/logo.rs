//! The logo that a tenant's sign-in page shows.

use api::tenants::{LogoChange, TenantView};
use model::Problem;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, HtmlInputElement};

use crate::ui::prelude::*;

async fn in_base64(file: File) -> Option<String> {
    let file = Some(file).filter(|file| file.size() <= (LOGO_KILOBYTES_LIMIT * 1024) as f64)?;
    let bytes = js_sys::Uint8Array::new(&JsFuture::from(file.array_buffer()).await.ok()?).to_vec();
    window().btoa(&bytes.into_iter().map(char::from).collect::<String>()).ok()
}

pub fn logo_card(tenant: Memo<TenantView>) -> AnyView {
    let (overlay, id) = (use_overlay(), tenant.with_untracked(|tenant| tenant.id));
    let send = move |logo: Option<String>, done: String| {
        overlay.send_write(api::tenants::set_logo(LogoChange { id, logo }), done)
    };
    let choose = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else { return };
        // Otherwise choosing the same file again would fire no event.
        input.set_value("");
        leptos::task::spawn_local(async move {
            match in_base64(file).await {
                None => overlay.show_error(Problem::NotALogo.message(language::current())),
                logo => send(logo, text::logo_was_set()),
            }
        });
    };
    let present = move || {
        let remove = action(text::remove(), move || send(None, text::logo_was_removed())).as_button();
        tenant.get().logo.map(|path| view! { <img class="logo" src=path alt=text::logo() />{remove} })
    };
    let may_change = overlay.session.allows(Permission::System);
    card(text::logo()).body(view! {
        <div class="padded stack">
            {muted(text::logo_explained())}
            <div class="row">
                {present}
                <label class="button file" hidden=!may_change>{icon(icons::LuUpload)}{text::choose_logo()}<input type="file" accept=".png,.jpg,.jpeg,.webp,.svg" on:change=choose /></label>
            </div>
        </div>
    })
}
