// Times, dates, distances and places as the agency writes them.

const MINUTE = 60, HOUR = 3600, DAY = 86_400, METERS = { km: 1000, miles: 1609.344 };

// The service's choices, which the shell loads after signing in.
export const display = { clock: 24, distance_unit: "km" };

// Seconds from midnight, given seconds or "HH:MM[:SS]".
export function seconds(time) {
  return typeof time === "number" ? time : time.split(":").reduce((sum, part, index) => sum + part * 60 ** (2 - index), 0);
}

// "HH:MM", as the API takes it. Hours may pass 24.
export function apiTime(time) {
  return [seconds(time) / HOUR, (seconds(time) / MINUTE) % 60].map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

// "16:30" or "4:30 PM". No time gives "".
export function clock(time) {
  if (time === null || time === undefined || time === "") return "";
  return display.clock === 12 ? twelveHour(time) : apiTime(time);
}

export function twelveHour(time) {
  const hour = Math.floor(seconds(time) / HOUR) % 24;
  return `${hour % 12 || 12}:${apiTime(time).slice(-2)} ${hour < 12 ? "AM" : "PM"}${seconds(time) >= DAY ? " (+1)" : ""}`;
}

export const span = (earliest, latest) => (clock(earliest) === clock(latest) ? clock(earliest) : `${clock(earliest)}–${clock(latest)}`);
export const counted = (count, noun, plural = `${noun}s`) => `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
export const distance = (meters) => `${(meters / METERS[display.distance_unit]).toFixed(1)} ${display.distance_unit}`;
export const money = (amount) => amount.toLocaleString(undefined, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
export const percent = (share) => `${Math.round(100 * share)}%`;
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const placeName = ({ key, lat, lon }) => key || `${+lat.toFixed(5)}, ${+lon.toFixed(5)}`;

// "Wednesday, March 4, 2026" for "2026-03-04", in the browser's own order. Other text is returned as it is.
export function longDate(date) {
  const time = Date.parse(`${date}T00:00Z`);
  return Number.isNaN(time) ? date : new Date(time).toLocaleDateString(undefined, { dateStyle: "full", timeZone: "UTC" });
}

// The date and time of an ISO timestamp, in the agency's time zone if the service names one.
export function moment(timestamp) {
  const options = { dateStyle: "medium", timeStyle: "short", hourCycle: display.clock === 12 ? "h12" : "h23" };
  return new Date(timestamp).toLocaleString(undefined, { ...options, timeZone: display.time_zone || undefined });
}
