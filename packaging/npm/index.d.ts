/** The path of one of the programs. The default is scoria-run. */
export function programPath(name?: "scoria-run" | "scoria-env" | "scoria-cts"): string;

/** The driver's manifest, which VK_DRIVER_FILES takes. */
export function manifestPath(): string;

/** The variables to add to this process's own, so that Scoria is the only Vulkan driver. */
export function environment(): Record<string, string>;

/** Makes Scoria the only Vulkan driver of this process, and of those that it starts. Call it on the main thread. */
export function activate(): void;
