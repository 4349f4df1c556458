import { index, route } from '@react-router/dev/routes';

export default [
  index('routes/home.tsx'),
  route('loans/:id', 'routes/loan.tsx'),
  route('old-loans', 'routes/old-loans.ts'),
  route('api/notes', 'routes/notes.ts'),
  route('api/broken', 'routes/broken-handler.ts'),
  route('broken/loader', 'routes/broken-loader.tsx'),
  route('broken/render', 'routes/broken-render.tsx'),
  route('broken/stream', 'routes/broken-stream.tsx'),
];
