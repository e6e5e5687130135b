//! TLS, login and framing.

use epp_sandbox::{Sandbox, TlsVersion};
use epp_types::domain;

use crate::support::*;

#[tokio::test]
async fn a_session_runs_over_either_tls_version() {
    for version in [TlsVersion::V1_2, TlsVersion::V1_3] {
        let sandbox = Sandbox::builder().tls_version(version).start().await.unwrap();
        let mut peer = Peer::logged_in(&sandbox, "ClientX").await;
        assert_eq!(peer.code(domain::Create::new("a.example", "code")).await, 1000);
        assert_eq!(peer.code(domain::Create::new("A.example", "code")).await, 2302);
        let info = peer.send(domain::Info::new("a.example")).await;
        assert_eq!(info.data().unwrap().cl_id.as_deref(), Some("ClientX"));
        assert_eq!(peer.code(logout()).await, 1500);
        assert_eq!(peer.receive().await, None);
    }
}
