// Starts the app. This is a separate file because the Content-Security-Policy allows no inline script.
import "./theme.js";
import * as passkeys from "./passkeys.js";

const UPDATE_MILLISECONDS = 10 * 60 * 1000;
const root = document.documentElement;

// The app calls it by this name.
Object.assign(window, { passkeys });

/** Registers the service worker, and tells the app when the worker has cached a newer release. */
async function keepApp() {
  navigator.serviceWorker.addEventListener("message", (event) => {
    if (typeof event.data === "string" && !import.meta.url.includes(event.data)) {
      root.dataset.newRelease = "";
      window.dispatchEvent(new Event("new-release"));
    }
  });
  navigator.serviceWorker.startMessages();
  const registration = await navigator.serviceWorker.register("/service-worker.js");
  // The check for an update fails without a connection, which is harmless.
  const update = () => void registration.update().catch(() => undefined);
  setInterval(update, UPDATE_MILLISECONDS);
  document.addEventListener("visibilitychange", update);
  window.addEventListener("online", update);
}

// Browsers allow service workers only on HTTPS and on localhost. Without one, a reload needs the server.
const hasWorkers = "serviceWorker" in navigator;
// MyProfile has a smaller module, and keeps nothing for working offline. A browser that has kept the whole app uses that.
const isProfileOnly = /^\/profile(\/|$)/.test(location.pathname) && !(hasWorkers && navigator.serviceWorker.controller);

/** @type {{ default: () => Promise<unknown> }} */
const app = await import(new URL(isProfileOnly ? "profile.js" : "app.js", import.meta.url).href);
await app.default();

if (hasWorkers && !isProfileOnly) await keepApp().catch(() => undefined);

export {};
