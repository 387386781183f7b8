export default {
  extends: "stylelint-config-recommended",
  // This rule also complains about selectors that can never match the same element.
  rules: { "no-descending-specificity": null },
};
