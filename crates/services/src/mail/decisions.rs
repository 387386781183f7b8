//! The mails about requests, reviews and deputies.

use chrono::NaiveDate;
use model::records::{Instant, RequestState, ReviewId};
use store::Button;

use super::{MailContent, Voice, page, time};

fn day(voice: Voice, day: NaiveDate) -> String {
    day.format(&say!(voice, "%-d %B %Y", "%d.%m.%Y")).to_string()
}

fn to_decide(voice: Voice) -> Option<Button> {
    page(say!(voice, "Open “To decide”", "„Entscheiden“ öffnen"), "/profile/decisions")
}

pub(super) fn requested(
    voice: Voice,
    name: &str,
    roles: &[String],
    reason: &str,
    for_administrator: bool,
) -> MailContent {
    let quoted = |role: &String| say!(voice, "“{role}”", "„{role}“");
    let list = roles.iter().map(quoted).collect::<Vec<String>>().join(", ");
    let news = say!(
        voice,
        "A request for {name} to get {list} waits for your decision. Its reason is:",
        "ein Antrag auf {list} für {name} wartet auf Ihre Entscheidung. Die Begründung lautet:",
        "ein Antrag auf {list} für {name} wartet auf deine Entscheidung. Die Begründung lautet:"
    );
    let subject = match roles.len() {
        1 => say!(voice, "Request for {list}", "Antrag auf {list}"),
        count => say!(voice, "Request for {count} roles", "Antrag auf {count} Rollen"),
    };
    let button = if for_administrator {
        page(say!(voice, "Open the requests", "Anträge öffnen"), "/requests")
    } else {
        to_decide(voice)
    };
    (subject, vec![news, reason.to_owned()], button)
}

pub(super) struct Outcome<'a> {
    pub role: &'a str,
    pub state: RequestState,
    pub answer: &'a str,
    pub recipient: Option<&'a str>,
    pub granted: &'a [String],
    pub end: Option<Instant>,
}

pub(super) fn decided(
    voice: Voice,
    Outcome { role, state, answer, recipient, granted, end }: Outcome<'_>,
) -> MailContent {
    let (verdict, predicate) = match state {
        RequestState::Approved => {
            (say!(voice, "approved", "genehmigt"), say!(voice, "was approved", "wurde genehmigt"))
        }
        RequestState::Lapsed => (
            say!(voice, "lapsed", "verfallen"),
            say!(
                voice,
                "has lapsed, since nobody decided in time",
                "ist verfallen, da niemand rechtzeitig entschieden hat"
            ),
        ),
        _ => (say!(voice, "declined", "abgelehnt"), say!(voice, "was declined", "wurde abgelehnt")),
    };
    let news = match recipient {
        Some(name) => say!(
            voice,
            "Your request for {name} to get the role “{role}” {predicate}.",
            "Ihr Antrag auf die Rolle „{role}“ für {name} {predicate}.",
            "dein Antrag auf die Rolle „{role}“ für {name} {predicate}."
        ),
        None => say!(
            voice,
            "Your request for the role “{role}” {predicate}.",
            "Ihr Antrag auf die Rolle „{role}“ {predicate}.",
            "dein Antrag auf die Rolle „{role}“ {predicate}."
        ),
    };
    let contents = Some(granted.join("; "))
        .filter(|list| !list.is_empty())
        .map(|list| say!(voice, "It comes with: {list}", "Dazu gehört: {list}"));
    let period = (state == RequestState::Approved).then(|| match end.map(|end| time(voice, end)) {
        Some(time) => say!(voice, "It ends on {time}.", "Sie endet am {time}."),
        None => say!(voice, "It has no end date.", "Sie ist unbefristet."),
    });
    let paragraphs =
        [Some(news), contents, period, Some(answer.to_owned())].into_iter().flatten().filter(|words| !words.is_empty());
    let button = page(say!(voice, "Open MyProfile", "MyProfile öffnen"), "/profile");
    (say!(voice, "Request {verdict}: {role}", "Antrag {verdict}: {role}"), paragraphs.collect(), button)
}

pub(super) fn review_started(voice: Voice, name: &str, items: usize, ends_on: NaiveDate) -> MailContent {
    let last = day(voice, ends_on);
    let news = say!(
        voice,
        "Please keep or revoke the access that the review “{name}” shows you, by {last}. Items for you: {items}.",
        "bitte bestätigen oder entziehen Sie bis zum {last} die Zugriffe, die Ihnen die Prüfung „{name}“ vorlegt. Posten für Sie: {items}.",
        "bitte bestätige oder entziehe bis zum {last} die Zugriffe, die dir die Prüfung „{name}“ vorlegt. Posten für dich: {items}."
    );
    (say!(voice, "Access review: {name}", "Zugriffsprüfung: {name}"), vec![news], to_decide(voice))
}

pub(super) fn review_held(voice: Voice, id: ReviewId, name: &str, unanswered: usize) -> MailContent {
    let news = say!(
        voice,
        "The last day of the review “{name}” has passed, and {unanswered} items are unanswered. Nothing happens to them until a review manager confirms the end or extends the review.",
        "der letzte Tag der Prüfung „{name}“ ist vorbei, und {unanswered} Posten sind unbeantwortet. Mit ihnen geschieht nichts, bis die Prüfungsverwaltung das Ende bestätigt oder die Prüfung verlängert."
    );
    let button = page(say!(voice, "Open the review", "Prüfung öffnen"), format!("/reviews/{id}"));
    (say!(voice, "“{name}” waits for a confirmation", "„{name}“ wartet auf eine Bestätigung"), vec![news], button)
}

pub(super) fn waiting(voice: Voice, requests: usize, items: usize) -> MailContent {
    let paragraphs = [
        Some(say!(
            voice,
            "This is waiting for your decision.",
            "dies wartet auf Ihre Entscheidung.",
            "dies wartet auf deine Entscheidung."
        )),
        (requests > 0).then(|| say!(voice, "Requests: {requests}", "Anträge: {requests}")),
        (items > 0).then(|| say!(voice, "Items in access reviews: {items}", "Posten in Zugriffsprüfungen: {items}")),
    ];
    let subject = say!(voice, "Reminder: decisions are waiting", "Erinnerung: Entscheidungen stehen an");
    (subject, paragraphs.into_iter().flatten().collect(), to_decide(voice))
}

pub(super) fn deputy_named(voice: Voice, name: &str, days: [NaiveDate; 2]) -> MailContent {
    let [first, last] = days.map(|one| day(voice, one));
    let news = say!(
        voice,
        "{name} has named you as their deputy from {first} to {last}. In that time you can decide on their requests and reviews.",
        "{name} hat Sie vom {first} bis zum {last} als Vertretung benannt. In dieser Zeit können Sie über die anstehenden Anträge und Prüfungen entscheiden.",
        "{name} hat dich vom {first} bis zum {last} als Vertretung benannt. In dieser Zeit kannst du über die anstehenden Anträge und Prüfungen entscheiden."
    );
    (say!(voice, "Deputy for {name}", "Vertretung für {name}"), vec![news], to_decide(voice))
}
