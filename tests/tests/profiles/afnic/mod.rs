mod helpers;
mod life_cycle;
mod pacing;
mod rules;
