export const prerender = false;
export const ALL = () => new Response(null, { status: 404 });
