//! TLS with a certificate from files. They are read again when they change, so a renewal needs no restart.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use rustls::ServerConfig;
use rustls::crypto::aws_lc_rs::default_provider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::{ClientHello, ResolvesServerCert};
use rustls::sign::CertifiedKey;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub struct Tls(TlsAcceptor);

/// The time and the size of each file.
type Stamps = [Option<(SystemTime, u64)>; 2];

#[derive(Debug)]
struct CertificateFiles {
    /// The certificate with its chain, and the key.
    paths: [PathBuf; 2],
    current: Mutex<(Stamps, Arc<CertifiedKey>)>,
}

impl Tls {
    /// An error names the setting and the cause.
    pub fn from_files(certificate: &Path, key: &Path) -> Result<Self, String> {
        let paths = [certificate, key].map(Path::to_owned);
        let files = CertificateFiles { current: Mutex::new((stamps(&paths), read(&paths)?)), paths };
        let builder =
            ServerConfig::builder_with_provider(default_provider().into()).with_safe_default_protocol_versions();
        let config =
            builder.map_err(|error| error.to_string())?.with_no_client_auth().with_cert_resolver(Arc::new(files));
        Ok(Self(Arc::new(config).into()))
    }

    /// `None` if the handshake fails or takes too long.
    pub async fn accept<Stream: AsyncRead + AsyncWrite + Unpin>(&self, stream: Stream) -> Option<TlsStream<Stream>> {
        let outcome = tokio::time::timeout(HANDSHAKE_PATIENCE, self.0.accept(stream)).await.ok()?;
        outcome.inspect_err(|error| tracing::debug!("a TLS handshake failed: {error}")).ok()
    }
}

fn stamps(paths: &[PathBuf; 2]) -> Stamps {
    paths.each_ref().map(|path| path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len()))))
}

fn read([certificate, key]: &[PathBuf; 2]) -> Result<Arc<CertifiedKey>, String> {
    let text = |setting: &str, path: &Path| {
        let bytes =
            std::fs::read(path).map_err(|error| format!("{setting}: cannot read {}: {error}", path.display()))?;
        Ok::<_, String>(formats::import::decode_text(&bytes))
    };
    let chain =
        CertificateDer::pem_slice_iter(text("tls_cert", certificate)?.as_bytes()).collect::<Result<Vec<_>, _>>();
    let chain = chain.ok().filter(|chain| !chain.is_empty());
    let chain = chain.ok_or_else(|| format!("tls_cert: {} holds no certificate in PEM form", certificate.display()))?;
    let private = PrivateKeyDer::from_pem_slice(text("tls_key", key)?.as_bytes())
        .map_err(|_| format!("tls_key: {} holds no private key in PEM form, or it is encrypted", key.display()))?;
    CertifiedKey::from_der(chain, private, &default_provider())
        .map(Arc::new)
        .map_err(|error| format!("tls_key: {} does not fit the first certificate ({error})", key.display()))
}

impl ResolvesServerCert for CertificateFiles {
    fn resolve(&self, _: ClientHello<'_>) -> Option<Arc<CertifiedKey>> {
        let (now, mut current) = (stamps(&self.paths), self.current.lock().unwrap_or_else(PoisonError::into_inner));
        if std::mem::replace(&mut current.0, now) != now {
            // A renewal writes one file after the other, so the two may not fit yet.
            match read(&self.paths) {
                Ok(renewed) => {
                    tracing::info!("the new certificate is in use");
                    current.1 = renewed;
                }
                Err(cause) => tracing::warn!("the earlier certificate stays in use: {cause}"),
            }
        }
        Some(current.1.clone())
    }
}
