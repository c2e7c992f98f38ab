use dcs_macros::DataContract;
use dcs_runtime::Shared;

#[derive(DataContract, Debug)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Graphs",
    rename_all = "PascalCase",
    reference
)]
pub struct Team {
    pub name: Option<String>,
    pub players: Option<Vec<Option<AnyPlayer>>>,
}

#[derive(DataContract, Debug)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Graphs",
    rename_all = "PascalCase",
    reference
)]
pub struct Player {
    pub name: Option<String>,
    pub team: Option<Shared<Team>>,
}

#[derive(DataContract, Debug)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Graphs",
    rename_all = "PascalCase",
    reference
)]
pub struct Captain {
    #[dcs(base)]
    pub player: Player,
    pub deputy: Option<AnyPlayer>,
}

#[derive(DataContract, Debug)]
pub enum AnyPlayer {
    Player(Shared<Player>),
    Captain(Shared<Captain>),
}

#[derive(DataContract, Debug)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Graphs",
    item_name = "Player",
    reference
)]
pub struct Bench(pub Vec<Option<AnyPlayer>>);

#[derive(DataContract, Debug)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Graphs",
    rename_all = "PascalCase"
)]
pub struct Match {
    pub home: Option<Shared<Team>>,
    pub away: Option<Shared<Team>>,
    pub a: Option<Shared<Bench>>,
    pub b: Option<Shared<Bench>>,
    pub toss: Option<Shared<Captain>>,
}
