//! The smaller module, with only MyProfile and the pages that need no session.

fn main() {
    rolebook_frontend::start(app::profile_app);
}
