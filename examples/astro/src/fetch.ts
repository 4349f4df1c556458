import { astro, FetchState } from 'astro/fetch';
import { emlog } from './middleware';

export default { fetch: (request: Request) => emlog.serve(new FetchState(request), astro) };
