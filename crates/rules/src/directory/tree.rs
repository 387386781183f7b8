//! The organization tree.

use std::sync::Arc;

use imbl::{HashMap, OrdMap, OrdSet};
use model::records::contact::name_key;
use model::records::{CatalogueId, ImportedFrom, Lmid, TenantId, Unit, UnitId};
use model::search::{Haystack, Terms, fold};

use super::listing::{Listed, Listing};

#[derive(Clone, Debug, PartialEq)]
struct ListedUnit {
    unit: Arc<Unit>,
    sort_key: Arc<str>,
    haystack: Haystack,
}

impl ListedUnit {
    fn new(unit: Arc<Unit>) -> Self {
        let name = unit.details.name.as_str();
        Self {
            sort_key: fold(name).into(),
            haystack: Haystack::new([name, unit.id.as_str(), unit.code().unwrap_or_default()]),
            unit,
        }
    }
}

impl Listed for ListedUnit {
    type Id = UnitId;

    fn sort_key(&self) -> &Arc<str> {
        &self.sort_key
    }

    fn id(&self) -> &UnitId {
        &self.unit.id
    }

    fn haystack(&self) -> &Haystack {
        &self.haystack
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tree {
    units: OrdMap<UnitId, Arc<Unit>>,
    by_name: Listing<ListedUnit, UnitId>,
    children: HashMap<Option<UnitId>, OrdSet<UnitId>>,
    imported: OrdMap<ImportedFrom, UnitId>,
    names: OrdSet<(String, UnitId)>,
    attachments: OrdSet<(CatalogueId, UnitId)>,
    managed: OrdSet<(Lmid, UnitId)>,
    partners: OrdMap<UnitId, Arc<Unit>>,
}

impl Tree {
    pub fn get(&self, id: &UnitId) -> Option<&Arc<Unit>> {
        self.units.get(id)
    }

    pub fn all(&self) -> impl Iterator<Item = &Unit> {
        self.units.values().map(|unit| &**unit)
    }

    /// The units whose name or ID matches, in the order of their names.
    pub fn matching(&self, terms: &Terms) -> Vec<&Unit> {
        let candidates = self.by_name.candidates(terms).into_iter();
        candidates.filter(|listed| terms.found_in(&listed.haystack)).map(|listed| &*listed.unit).collect()
    }

    pub fn imported(&self, origin: &ImportedFrom) -> Option<&Arc<Unit>> {
        self.get(self.imported.get(origin)?)
    }

    /// Whether any unit was imported from `start.source` under a key that begins with `start.key`.
    pub fn has_imported(&self, start: &ImportedFrom) -> bool {
        self.imported
            .get_next(start)
            .is_some_and(|(next, _)| next.source == start.source && next.key.starts_with(&start.key))
    }

    pub fn named(&self, name: &str) -> impl Iterator<Item = &Unit> + use<'_> {
        let key = name_key(name);
        let pairs = self.names.range((key.clone(), UnitId::default())..).take_while(move |(found, _)| *found == key);
        pairs.filter_map(|(_, id)| self.get(id).map(|unit| &**unit))
    }

    /// The units directly below a parent, or the corporations.
    pub fn children(&self, parent: Option<&UnitId>) -> impl Iterator<Item = &Unit> + use<'_> {
        self.child_ids(parent).filter_map(|id| self.get(id).map(|unit| &**unit))
    }

    pub fn child_ids(&self, parent: Option<&UnitId>) -> impl Iterator<Item = &UnitId> + use<'_> {
        self.children.get(&parent.cloned()).into_iter().flatten()
    }

    /// A unit, then its ancestors from the nearest to the corporation.
    pub fn lineage(&self, id: &UnitId) -> impl Iterator<Item = &Unit> + use<'_> {
        std::iter::successors(self.get(id), |unit| self.get(unit.parent.as_ref()?)).map(|unit| &**unit)
    }

    /// A unit and all below it, each with its distance from that unit.
    pub fn subtree(&self, id: &UnitId) -> Vec<(usize, &Unit)> {
        let mut found: Vec<(usize, &Unit)> = self.get(id).map(|root| (0, &**root)).into_iter().collect();
        let mut next = 0;
        while let Some((depth, unit)) = found.get(next).copied() {
            found.extend(self.children(Some(&unit.id)).map(|child| (depth + 1, child)));
            next += 1;
        }
        found
    }

    pub fn is_within(&self, id: &UnitId, root: &UnitId) -> bool {
        self.lineage(id).any(|above| above.id == *root)
    }

    pub fn managed_by(&self, manager: Lmid) -> impl Iterator<Item = &Unit> {
        let pairs = self.managed.range((manager, UnitId::default())..).take_while(move |(found, _)| *found == manager);
        pairs.filter_map(|(_, id)| self.get(id).map(|unit| &**unit))
    }

    pub fn partners(&self) -> impl Iterator<Item = &Unit> {
        self.partners.values().map(|unit| &**unit)
    }

    pub fn has_partners(&self) -> bool {
        !self.partners.is_empty()
    }

    /// A unit's own tenant, or else its nearest ancestor's.
    pub fn tenant(&self, id: &UnitId) -> Option<TenantId> {
        self.lineage(id).find_map(|unit| unit.details.tenant)
    }

    /// Each catalogue with each unit to which it is attached.
    pub fn attachments(&self) -> impl Iterator<Item = (CatalogueId, &Unit)> {
        self.attachments.iter().filter_map(|(catalogue, unit)| Some((*catalogue, &**self.get(unit)?)))
    }

    pub fn put(&mut self, unit: Arc<Unit>) {
        self.remove(&unit.id);
        self.children.entry(unit.parent.clone()).or_default().insert(unit.id.clone());
        self.imported.extend(unit.imported.clone().map(|origin| (origin, unit.id.clone())));
        self.attachments.extend(unit.catalogues.iter().map(|catalogue| (*catalogue, unit.id.clone())));
        self.names.insert((name_key(&unit.details.name), unit.id.clone()));
        self.managed.extend(unit.details.manager.map(|manager| (manager, unit.id.clone())));
        self.partners.extend(unit.partner.as_ref().map(|_| (unit.id.clone(), unit.clone())));
        self.by_name.put(ListedUnit::new(unit.clone()));
        self.units.insert(unit.id.clone(), unit);
    }

    pub fn remove(&mut self, id: &UnitId) {
        let Some(unit) = self.units.remove(id) else { return };
        self.by_name.remove(&ListedUnit::new(unit.clone()));
        self.partners.remove(id);
        if self
            .children
            .get_mut(&unit.parent)
            .is_some_and(|siblings| siblings.remove(id).is_some() && siblings.is_empty())
        {
            self.children.remove(&unit.parent);
        }
        self.names.remove(&(name_key(&unit.details.name), unit.id.clone()));
        if let Some(manager) = unit.details.manager {
            self.managed.remove(&(manager, unit.id.clone()));
        }
        for catalogue in &unit.catalogues {
            self.attachments.remove(&(*catalogue, unit.id.clone()));
        }
        if let Some(origin) = unit.imported.as_ref().filter(|origin| self.imported.get(*origin) == Some(id)) {
            self.imported.remove(origin);
        }
    }
}
