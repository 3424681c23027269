// Both came with iOS 15.4. A browser without them gets the plain forms.

export const supported = "BroadcastChannel" in window && "at" in Array.prototype;
