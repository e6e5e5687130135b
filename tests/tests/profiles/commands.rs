//! Short ways to write the commands that several registries' tests send.

use epp_client::contact::{self, Addr, PostalForm, PostalInfo};
use epp_client::domain::{self, AddRem, ContactRole, HostAttr, Ns, Period, PeriodUnit};
use epp_client::epp::TransferOp;
use epp_client::{Request, Secret, host};

pub(crate) fn person(id: &str, form: PostalForm) -> contact::Create {
    let address = Addr::new("Example City", "CH").with_street("1 Example Street");
    let postal_info = PostalInfo::new(form, "Example Holder", address);
    contact::Create::new(id, [postal_info], "holder@example.org", "").with_voice("+41.440000000")
}

pub(crate) fn changed<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

pub(crate) fn role(role: ContactRole, id: &str) -> domain::Contact {
    domain::Contact::new(id).with_type(role)
}

pub(crate) fn years(count: u16) -> Period {
    Period::new(count, PeriodUnit::Years)
}

pub(crate) fn months(count: u16) -> Period {
    Period::new(count, PeriodUnit::Months)
}

pub(crate) fn host_objects(count: usize) -> Ns {
    Ns::host_obj((0..count).map(|number| format!("ns{number}.example.org")))
}

pub(crate) fn host_attributes(count: usize) -> Ns {
    Ns::host_attr((0..count).map(|number| HostAttr::new(format!("ns{number}.example.org"))))
}

pub(crate) fn addresses(count: usize) -> Vec<host::Addr> {
    (0..count).map(|number| host::Addr::new(format!("192.0.2.{number}"))).collect()
}

pub(crate) fn add(name: &str, list: AddRem) -> domain::Update {
    domain::Update::new(name).with_add(list)
}

pub(crate) fn set_code(name: &str, code: impl Into<Secret>) -> domain::Update {
    domain::Update::new(name).with_chg(domain::Chg::new().with_auth_info(code.into()))
}

pub(crate) fn request(name: &str, code: impl Into<Secret>) -> Request<domain::TrnData> {
    domain::Transfer::new(name).with_auth_info(code.into()).op(TransferOp::Request)
}

pub(crate) fn transfer(name: &str, op: TransferOp) -> Request<domain::TrnData> {
    domain::Transfer::new(name).op(op)
}
