//! Dynamic causal models of task fMRI: simulation, inversion of single subjects, and the hierarchy of Yao et al. (2018).

mod balloon;
mod cluster;
mod covariates;
mod forward;
mod hierarchy;
mod huge;
mod huge_output;
mod network;
mod options;
mod output;
mod partition;
mod posterior;
mod priors;
mod simulate;
mod single;
mod subject;
mod symmetric;
mod timeline;

pub type Dcm = job::Whole<single::DcmOptions>;
pub type Huge = job::Whole<huge::HugeOptions>;
pub type SimulateDcm = job::Whole<simulate::SimulateDcmOptions>;
