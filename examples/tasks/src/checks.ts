// The server's rules, checked at once. Offline, its own answer may be days away.

export const PHOTO_TYPES = ['image/png', 'image/jpeg', 'image/webp', 'image/gif'];

export const faultOfTitle = (text: string) =>
  text.trim().length > 80 ? 'A title can have at most 80 characters.' : undefined;

export async function faultOfPhoto(file: File) {
  if (!file.size) return 'That file is empty.';
  if (file.size > 10e6) return 'A photo can have at most 10 MB.';
  const image = PHOTO_TYPES.includes(file.type) && (await createImageBitmap(file).catch(() => {}));
  return image ? void image.close() : 'That file is no PNG, JPEG, WebP or GIF picture.';
}
