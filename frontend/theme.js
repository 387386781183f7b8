// Applies the theme that was chosen in this browser.
try {
  document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "system";
} catch {
  // A privacy setting blocks localStorage, so the system's theme applies.
}

export {};
