// The published types of css-tree know only the package as a whole, which loads the grammar of every property.

declare module "css-tree/parser" {
  export { parse as default } from "css-tree";
}

declare module "css-tree/generator" {
  export { generate as default } from "css-tree";
}

declare module "css-tree/walker" {
  export { walk as default } from "css-tree";
}
