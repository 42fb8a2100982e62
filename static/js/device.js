// Whose this device is just now. The server sets the cookie at sign-in, so it is known with no signal.

const COOKIE = "hardpan_user";
const SIGNED_OUT = "out";

export function cookie(name) {
  return document.cookie.match(new RegExp(`(?:^|; )${name}=([^;]*)`))?.[1] ?? "";
}

export function deviceUser() {
  return cookie(COOKIE) === SIGNED_OUT ? "" : cookie(COOKIE);
}

/** Works with no signal: the server ends the session when it next sees this cookie. */
export function signOutHere() {
  document.cookie = `${COOKIE}=${SIGNED_OUT}; path=/; max-age=31536000; samesite=lax`;
}

/** Small values, kept for this user alone. A device that cannot keep them still works. */
export const notes = {
  key: (name) => `hardpan.${deviceUser()}.${name}`,
  get(name) {
    try {
      return JSON.parse(localStorage.getItem(notes.key(name)));
    } catch {
      return null;
    }
  },
  set(name, value) {
    try {
      if (value === null) localStorage.removeItem(notes.key(name));
      else localStorage.setItem(notes.key(name), JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
};

export function confirmSignOut(unsent = notes.get("unsent")) {
  const sheets = unsent === 1 ? "1 sheet is" : `${unsent} sheets are`;
  return !unsent || confirm(`${sheets} not yet sent. Unsent work stays on this tablet until you sign in on it again. Sign out?`);
}
