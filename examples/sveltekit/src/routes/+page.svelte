<a href="/loans/7">Loan 7</a>
