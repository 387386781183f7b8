mod administrators;
mod moving;
mod partners;
mod tree;
