//! Which screen a route shows.

use crate::screens;
use crate::ui::prelude::*;

/// `None` if the area has no such screen, or the id in the route is malformed.
pub fn screen(area: Area, place: Place) -> Option<AnyView> {
    match area {
        Area::Home => screens::home::screen(place),
        Area::Users => screens::users::screen(place),
        Area::Organizations => screens::organizations::screen(place),
        Area::Tasks => screens::tasks::screen(place),
        Area::Upcoming => screens::upcoming::screen(place),
        Area::Requests => screens::requests::screen(place),
        Area::Reviews => screens::reviews::screen(place),
        Area::Policies => screens::policies::screen(place),
        Area::Tenants => screens::tenants::screen(place),
        Area::CatalogueGrants => screens::catalogues::granting::screen(place),
        Area::Applications => screens::applications::screen(place),
        Area::Roles => screens::roles::screen(place),
        Area::BusinessRoles => screens::business_roles::screen(place),
        Area::Catalogues => screens::catalogues::screen(place),
        Area::Clients => screens::clients::screen(place),
        Area::Targets => screens::targets::screen(place),
        Area::Webhooks => screens::webhooks::screen(place),
        Area::Status => screens::status::screen(place),
        Area::Sources => screens::sources::screen(place),
        Area::History => screens::history::screen(place),
        Area::Reports => screens::reports::screen(place),
        Area::Browser => screens::browser::screen(place),
    }
}
