-- Checking each entry's nested fields against a schema slows every commit. The chain guards the entries instead.
REMOVE FIELD IF EXISTS fields.* ON history;
REMOVE FIELD at ON history;
REMOVE FIELD revision ON history;
REMOVE FIELD actor ON history;
REMOVE FIELD way ON history;
REMOVE FIELD address ON history;
REMOVE FIELD action ON history;
REMOVE FIELD object ON history;
REMOVE FIELD label ON history;
REMOVE FIELD person ON history;
REMOVE FIELD role ON history;
REMOVE FIELD fields ON history;
REMOVE FIELD refusal ON history;
REMOVE FIELD subject ON history;
REMOVE FIELD reason ON history;
ALTER TABLE history SCHEMALESS;
-- A strict table walks all of an account's content at each write, although it allows anything there.
REMOVE FIELD content ON account;
ALTER TABLE account SCHEMALESS;
-- The accounts that one step of a sweep is about to create, as a JSON list. The id is [target, first person].
DEFINE TABLE account_intent SCHEMAFULL;
DEFINE FIELD content ON account_intent TYPE string;

-- The entries of one transaction that are yet to be chained, as a JSON list of their keys, under the first key.
DEFINE TABLE unchained SCHEMAFULL;
DEFINE FIELD entries ON unchained TYPE string;

-- A block of links, and one of summaries of the same entries. Both are JSON lists, under the last entry's number.
DEFINE TABLE history_chain SCHEMAFULL;
DEFINE FIELD content ON history_chain TYPE string;
DEFINE TABLE history_index SCHEMAFULL;
DEFINE FIELD content ON history_index TYPE string;

DEFINE TABLE chain_end SCHEMAFULL;
DEFINE FIELD entries ON chain_end TYPE int;
DEFINE FIELD hash ON chain_end TYPE string;

DEFINE TABLE proof_key SCHEMAFULL;
DEFINE FIELD content ON proof_key TYPE string;

-- convert history
UPDATE $page SET
    salt = rand::string(22),
    address_salt = IF address != NONE { rand::string(22) },
    fields = fields.map(|$change|
        IF string::starts_with($change.field, 'extensions.') OR $change.field IN ['supply.document', 'other_sources'] {
            object::extend($change, { salt: rand::string(22) })
        } ELSE {
            $change
        }
    )
RETURN NONE;
CREATE type::record('unchained', record::id($page[0])) SET entries = <string> $page.map(|$entry| record::id($entry)) RETURN NONE;
