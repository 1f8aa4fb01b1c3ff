// The token in the link that the bridge prints. It is remembered, because a share link takes its place in the address.

const KEY = "morsetto.bridge";
let latest: string | undefined;

function inStorage<T>(act: () => T): T | undefined {
  try {
    return act();
  } catch {
    return undefined;
  }
}

function noteAddress(): void {
  const token = /^#bridge=([0-9a-f]+)$/.exec(location.hash)?.[1];
  if (!token) return;
  latest = token;
  inStorage(() => sessionStorage.setItem(KEY, token));
}

export function bridgeToken(): string | undefined {
  return latest ?? inStorage(() => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY)) ?? undefined;
}

/** Only for a token that a bridge has accepted, or any link could make a site pass for a bridge. */
export function keepForOtherTabs(token: string): void {
  inStorage(() => localStorage.setItem(KEY, token));
}

noteAddress();
addEventListener("hashchange", noteAddress);
