import { Link } from 'react-router';

export default function Home() {
  return <Link to="/loans/7">Loan 7</Link>;
}
