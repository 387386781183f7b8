//! The order among a person's sources, which decides who leads and who owns each field.

use model::records::*;

use crate::Directory;

impl Directory {
    fn rank(&self, source: SourceId) -> (u32, SourceId) {
        (self.sources.get(&source).map_or(u32::MAX, |source| source.details.rank), source)
    }

    /// Whether the source comes before all other sources of the person.
    pub(crate) fn leads(&self, source: SourceId, person: &Person) -> bool {
        person.source_links().all(|(other, _)| self.rank(source) <= self.rank(other))
    }

    /// Whether one source gets a field that another delivers too.
    pub(crate) fn takes_field(&self, source: SourceId, field: &str, other: SourceId) -> bool {
        let claim = |id: SourceId| {
            let mut owned = self.sources.get(&id).into_iter().flat_map(|source| &source.details.owned_fields);
            (!owned.any(|own| own.eq_ignore_ascii_case(field)), self.rank(id))
        };
        claim(source) <= claim(other)
    }

    /// The person with this link in place of any earlier one to its source, and with their sources in order. The other
    /// sources lose the fields that the link has.
    pub(crate) fn with_link(&self, mut person: Person, source: SourceId, link: SourceLink) -> Person {
        let others = person.source_links().filter(|(other, _)| *other != source);
        let mut links: Vec<OtherSource> =
            others.map(|(source, link)| OtherSource { source, link: link.clone() }).collect();
        for other in links.iter_mut().filter(|other| !other.link.fields.is_disjoint(&link.fields)) {
            other.link.fields.retain(|field| !link.fields.contains(field));
        }
        links.push(OtherSource { source, link });
        links.sort_by_key(|other| self.rank(other.source));
        let leading = links.remove(0);
        (person.source, person.source_link, person.other_sources) = (leading.source, Some(leading.link), links.into());
        person
    }
}
