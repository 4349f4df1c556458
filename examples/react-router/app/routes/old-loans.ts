import { redirect } from 'react-router';

export const loader = () => redirect('/loans/7');
