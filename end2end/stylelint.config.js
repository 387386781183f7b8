export default {
  extends: "stylelint-config-recommended",
  // It compares selectors that can never meet on one element.
  rules: { "no-descending-specificity": null },
};
