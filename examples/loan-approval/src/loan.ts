export const USER_ID = 'u-17';

export const loan = {
  id: 'L-20417',
  borrower: 'Maya Okafor',
  property: '48 Alder Lane, Portland, OR',
  amount: 412_000,
  rate: 6.125,
  years: 30,
  /** The last document has no upload, which the page's code forgets. */
  documents: [{ title: 'Pay stubs', upload: { pages: 4 } }, { title: 'Appraisal' }],
};
