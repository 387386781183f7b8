//! The module with every screen.

fn main() {
    rolebook_frontend::start(app::whole_app);
}
