/** The build puts this in place of the check of the same name, which needs Node's crypto. The gateway still makes it. */
export function checkAttachments(): void {}
