DEFINE FIELD has_secret ON source TYPE option<bool>;
DEFINE FIELD OVERWRITE details ON source TYPE {
    name: string, description: string, source_kind: 'file' | 'scim' | 'directory' | 'folder', home: option<record<unit>>, class: int,
    leavers: 'disable' | 'keep', key_column: string, mapping: array<{ column: string, field: string }>,
    date_order: option<string>, status_words: option<array<{ word: string, column: string, meaning: 'active' | 'inactive' }>>,
    sheet: option<string>, match_field: option<string>, rank: option<int>, owned_fields: option<array<string>>,
    overdue_after_hours: option<int>, leaving_columns: option<array<{ column: string, field: string }>>,
    invites_joiners: option<bool>, groups_as: option<string>,
    url: option<string>, authority: option<string>, allows_plain: option<bool>, base: option<string>, groups_base: option<string>,
    bind_name: option<string>, people_filter: option<string>, checks_passwords: option<bool>,
    file_pattern: option<string>, fetch_minutes: option<int>
};

-- How a source's last fetch went. The id is the source's.
DEFINE TABLE fetch_state SCHEMAFULL;
DEFINE FIELD content ON fetch_state TYPE object FLEXIBLE;

DEFINE FIELD OVERWRITE details ON client TYPE {
    name: string, tenant: record<tenant>, application: record<application>, confidential: bool, requires_role: bool,
    redirect_uris: array<string>, post_logout_uris: array<string>,
    allows_http: option<bool>, token_minutes: option<int>, sign_in_hours: option<int>,
    realm_application: option<record<application>>
};
