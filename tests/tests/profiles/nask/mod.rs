mod helpers;
mod life_cycle;
mod reports;
mod rules;
