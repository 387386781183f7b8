mod moving;
mod tree;
