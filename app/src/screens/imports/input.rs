//! What is imported: a chosen file, or what the source fetches.

use api::ApiResult;
use api::imports::{Order, Preview, UPLOAD_LIMIT};
use model::Problem;
use web_sys::{File, FileList};

use crate::platform::errors::local_error;
use crate::platform::session::Session;
use crate::ui::prelude::*;

#[derive(Clone)]
pub enum Input {
    File(File),
    Fetch,
}

impl Input {
    /// Keycloak writes a realm's users into further files. The server reads them as one, each after the other.
    pub fn of_files(list: &FileList) -> Result<Option<Self>, String> {
        let mut files: Vec<File> = (0..list.length()).filter_map(|position| list.get(position)).collect();
        if files.len() <= 1 {
            return Ok(files.pop().map(Self::File));
        } else if !files.iter().all(|file| file.name().to_lowercase().ends_with(".json")) {
            return Err(text::one_file_only());
        }
        files.sort_by_key(|file| (file.name().contains("-users-"), file.name()));
        let (parts, name) = (js_sys::Array::from_iter(&files), files.first().map(File::name).unwrap_or_default());
        File::new_with_blob_sequence(&parts, &name)
            .map(|file| Some(Self::File(file)))
            .map_err(|_| text::file_not_sent())
    }

    pub fn file_name(&self) -> Option<String> {
        if let Self::File(file) = self { Some(file.name()) } else { None }
    }

    pub async fn preview(&self, session: Session, order: Order) -> ApiResult<Preview> {
        match self {
            Self::File(file) if file.size() as usize > UPLOAD_LIMIT => {
                Err(local_error(Problem::Failed { cause: text::file_too_large(UPLOAD_LIMIT >> 20) }))
            }
            Self::File(file) => session.upload(api::imports::preview(&order), file).await,
            Self::Fetch => session.read(api::sources::preview_fetch(order)).await,
        }
    }

    /// Returns the id of the run.
    pub async fn apply(&self, session: Session, order: Order) -> ApiResult<String> {
        match self {
            Self::File(file) => session.write_with_file(api::imports::apply(&order), file).await,
            Self::Fetch => session.write(api::sources::fetch(order)).await,
        }
    }
}
