//! Which catalogues apply where.

use model::records::*;

use crate::Directory;

impl Directory {
    /// The nearest standard catalogue up the tree and every customer-specific one, each with where it is attached.
    pub(crate) fn catalogues_at(&self, unit: &UnitId) -> Vec<(&Catalogue, &Unit)> {
        let mut applying: Vec<(&Catalogue, &Unit)> = Vec::new();
        for holder in self.tree.lineage(unit) {
            for catalogue in holder.catalogues.iter().filter_map(|id| self.catalogues.get(id)) {
                let replaces =
                    |nearer: &Catalogue| nearer.id == catalogue.id || (is_standard(nearer) && is_standard(catalogue));
                if !applying.iter().any(|(nearer, _)| replaces(nearer)) {
                    applying.push((catalogue, holder));
                }
            }
        }
        applying.sort_by_key(|(catalogue, _)| catalogue.details.catalogue_type);
        applying
    }

    /// Whether a catalogue is attached anywhere in the unit's corporation.
    pub(crate) fn uses_catalogues(&self, unit: &UnitId) -> bool {
        let corporation = |unit: &UnitId| self.tree.lineage(unit).last().map(|top| &top.id);
        let own = corporation(unit);
        self.tree.attachments().any(|(_, holder)| corporation(&holder.id) == own)
    }

    pub(crate) fn attached_to(&self, catalogue: CatalogueId) -> impl Iterator<Item = &Unit> {
        self.tree.attachments().filter(move |(attached, _)| *attached == catalogue).map(|(_, unit)| unit)
    }
}

fn is_standard(catalogue: &Catalogue) -> bool {
    catalogue.details.catalogue_type == CatalogueType::Standard
}
