//! The items of reviews: the sheets that hold them, and each reviewer's share of each sheet, by which they are found.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::read::{DeflateDecoder, DeflateEncoder};
use model::records::{Lmid, ReviewId};
use model::review_items::{Item, Sheet, SheetId, Tally};
use serde_json::json;
use surrealdb::types::{Array, Object, Value};

use crate::{Store, StoreResult, rows};

const WAITING_FOR: &str = "SELECT VALUE [id, tally] FROM review_share WHERE waiting_for IN $reviewers";
const ALL_WAITING: &str = "SELECT VALUE [id, tally] FROM review_share WHERE waiting_for >= 0";
const UNCONFIRMED: &str = "SELECT VALUE [id, tally] FROM review_share WHERE unconfirmed_in = $review";
const WITH_TEXT: &str = "SELECT VALUE id FROM review_sheet WHERE people_with_text CONTAINS $person";
const ROWS_PER_DELETION: usize = 200;

/// One reviewer's items in one sheet.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub sheet: SheetId,
    /// `None` for the items that any review manager decides.
    pub reviewer: Option<Lmid>,
    pub tally: Tally,
}

fn key<const PARTS: usize>(parts: [u32; PARTS]) -> Array {
    Vec::from(parts.map(rows::plain)).into()
}

fn number(reviewer: Option<Lmid>) -> u32 {
    reviewer.unwrap_or_default().0
}

/// Compressed, a large review does not fill the database's buffers. A sheet with someone's text stays readable, so that
/// searching a backup shows whether an erasure has reached it.
fn encoded(sheet: &Sheet) -> StoreResult<String> {
    let (text, mut packed) = (serde_json::to_string(sheet)?, Vec::new());
    if sheet.items.iter().any(Item::has_text) {
        return Ok(text);
    }
    DeflateEncoder::new(text.as_bytes(), Compression::fast())
        .read_to_end(&mut packed)
        .map_err(serde_json::Error::io)?;
    Ok(STANDARD.encode(packed))
}

fn decoded(content: &str) -> serde_json::Result<Sheet> {
    let (Ok(packed), mut text) = (STANDARD.decode(content), Vec::new()) else { return serde_json::from_str(content) };
    DeflateDecoder::new(packed.as_slice()).read_to_end(&mut text).map_err(serde_json::Error::io)?;
    serde_json::from_slice(&text)
}

/// The rows to store for a sheet, and the shares to delete.
pub(crate) fn rows_of(sheet: &Sheet, former_reviewers: &[Option<Lmid>]) -> StoreResult<(Vec<Object>, Vec<Value>)> {
    let (SheetId { review, number: sheet_number }, tallies) = (sheet.id, sheet.tallies());
    let share_key = |reviewer: Option<Lmid>| key([review.0, number(reviewer), sheet_number]);
    let content = json!({"content": encoded(sheet)?, "people_with_text": sheet.people_with_text()});
    let shares = tallies.iter().map(|(reviewer, tally)| {
        let fields = json!({
            "tally": tally,
            "waiting_for": (tally.open > 0).then(|| number(*reviewer)),
            "unconfirmed_in": (tally.unconfirmed > 0).then_some(review),
        });
        rows::row("review_share", share_key(*reviewer), fields)
    });
    let gone = former_reviewers.iter().filter(|reviewer| !tallies.contains_key(reviewer));
    Ok((
        shares.chain([rows::row("review_sheet", key([review.0, sheet_number]), content)]).collect(),
        gone.map(|reviewer| rows::link("review_share", share_key(*reviewer))).collect(),
    ))
}

impl Store {
    /// In the order of the IDs. One that does not exist is left out.
    pub async fn sheets(&self, ids: impl IntoIterator<Item = SheetId>) -> StoreResult<Vec<Sheet>> {
        let links = rows::list(ids.into_iter().map(|id| rows::link("review_sheet", key([id.review.0, id.number]))));
        let texts: Vec<String> = self.fetch("SELECT VALUE content FROM $sheets", [("sheets", links)]).await?;
        Ok(texts.iter().map(|text| decoded(text)).collect::<Result<_, _>>()?)
    }

    /// By reviewer, and then by sheet.
    pub async fn shares(&self, review: ReviewId) -> StoreResult<Vec<Share>> {
        self.shares_between(rows::plain([review.0]), rows::plain([u64::from(review.0) + 1])).await
    }

    pub async fn shares_of(&self, review: ReviewId, reviewer: Option<Lmid>) -> StoreResult<Vec<Share>> {
        let [first, end] = [0, 1].map(|step| rows::plain([review.0.into(), u64::from(number(reviewer)) + step]));
        self.shares_between(first, end).await
    }

    pub async fn tally(&self, review: ReviewId) -> StoreResult<Tally> {
        Ok(self.shares(review).await?.into_iter().map(|share| share.tally).sum())
    }

    /// The shares of these reviewers that have open items, in any review.
    pub async fn shares_waiting_for(&self, reviewers: &[Option<Lmid>]) -> StoreResult<Vec<Share>> {
        let numbers = rows::list(reviewers.iter().map(|reviewer| rows::plain(number(*reviewer))));
        self.fetch_shares(WAITING_FOR, [("reviewers", numbers)]).await
    }

    pub async fn all_waiting_shares(&self) -> StoreResult<Vec<Share>> {
        self.fetch_shares(ALL_WAITING, []).await
    }

    pub async fn unconfirmed_shares(&self, review: ReviewId) -> StoreResult<Vec<Share>> {
        self.fetch_shares(UNCONFIRMED, [("review", rows::plain(review))]).await
    }

    /// The sheets that hold more of this person than their LMID.
    pub async fn sheets_with_text_of(&self, person: Lmid) -> StoreResult<Vec<SheetId>> {
        let ids: Vec<(ReviewId, u32)> = self.fetch(WITH_TEXT, [("person", rows::plain(person))]).await?;
        Ok(ids.into_iter().map(|(review, number)| SheetId { review, number }).collect())
    }

    /// Removes what an interrupted start has left. It leaves a review alone that has opened meanwhile.
    pub async fn clear_starting_review(&self, review: ReviewId) -> StoreResult<()> {
        let statement = "RETURN IF $review.state = 'starting' {
            LET $page = SELECT VALUE id FROM type::record($name, $first..$end) LIMIT $limit; DELETE $page; array::len($page)
        } ELSE { 0 }";
        for table in ["review_share", "review_sheet"] {
            let values = [
                ("review", rows::link("review", i64::from(review.0))),
                ("name", rows::plain(table)),
                ("first", rows::plain([review.0])),
                ("end", rows::plain([review.0 + 1])),
                ("limit", rows::plain(ROWS_PER_DELETION)),
            ];
            while self.fetch::<usize>(statement, values.clone()).await? == ROWS_PER_DELETION {}
        }
        Ok(())
    }

    async fn shares_between(&self, first: Value, end: Value) -> StoreResult<Vec<Share>> {
        let statement = "SELECT VALUE [id, tally] FROM type::record('review_share', $first..$end)";
        self.fetch_shares(statement, [("first", first), ("end", end)]).await
    }

    async fn fetch_shares<const COUNT: usize>(
        &self,
        statement: &str,
        values: [(&str, Value); COUNT],
    ) -> StoreResult<Vec<Share>> {
        let found: Vec<((ReviewId, Lmid, u32), Tally)> = self.fetch(statement, values).await?;
        let share = |((review, reviewer, number), tally): ((ReviewId, Lmid, u32), Tally)| Share {
            sheet: SheetId { review, number },
            reviewer: Some(reviewer).filter(|lmid| lmid.0 != 0),
            tally,
        };
        Ok(found.into_iter().map(share).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sheet_is_read_whether_it_is_compressed_or_not() {
        let sheet = Sheet { roles: [(Default::default(), ("Clerk".into(), "ERP".into()))].into(), ..Sheet::default() };
        let forms = [encoded(&sheet).unwrap(), serde_json::to_string(&sheet).unwrap()];
        assert!(forms[0] != forms[1] && forms.iter().all(|content| decoded(content).unwrap() == sheet));
    }

    #[tokio::test]
    async fn shares_and_sheets_are_found_through_indexes() {
        let store = Store::prepared().await;
        for (statement, index) in [
            (WAITING_FOR, "waiting_shares"),
            (ALL_WAITING, "waiting_shares"),
            (UNCONFIRMED, "unconfirmed_shares"),
            (WITH_TEXT, "sheet_by_person"),
        ] {
            let values = [("reviewers", rows::plain([1, 2])), ("review", rows::plain(1)), ("person", rows::plain(1))];
            let plan: serde_json::Value = store.fetch(&format!("{statement} EXPLAIN"), values).await.unwrap();
            assert!(plan.to_string().contains(index), "{plan}");
        }
    }
}
