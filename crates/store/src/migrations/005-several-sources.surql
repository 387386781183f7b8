DEFINE FIELD OVERWRITE details ON source TYPE {
    name: string, description: string, source_kind: 'file' | 'scim', home: option<record<unit>>, class: int,
    leavers: 'disable' | 'keep', key_column: string, mapping: array<{ column: string, field: string }>,
    date_order: option<string>, status_words: option<array<{ word: string, column: string, meaning: 'active' | 'inactive' }>>,
    sheet: option<string>, match_field: option<string>, rank: option<int>, owned_fields: option<array<string>>,
    overdue_after_hours: option<int>, leaving_columns: option<array<{ column: string, field: string }>>
};

DEFINE FIELD OVERWRITE details ON business_role TYPE {
    name: string, description: string, active: bool, filter: string,
    roles: array<{ role: record<role>, parameters: object }>, trusts_typed_values: option<bool>,
    organizations: option<array<record<unit>>>, sources: option<array<record<source>>>
} FLEXIBLE;

DEFINE FIELD other_sources ON person TYPE option<array<{
    source: record<source>,
    link: {
        key: string, fields: array<string>, units: array<record<unit>>, left: bool, missing: bool, deleted: bool, document: string
    }
}>>;
DEFINE FIELD merged ON person TYPE option<array<int>>;
