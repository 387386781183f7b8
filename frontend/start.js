// A file of its own, since the Content-Security-Policy allows no inline script.
import start from "./app.js";

await start();
