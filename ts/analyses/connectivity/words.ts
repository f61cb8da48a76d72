/** The source of the separable model. */
export const THESIS =
  "Xu X (2013). Methods in Hypothesis Testing, Markov Chain Monte Carlo and Neuroimaging Data Analysis, chapter 3. PhD thesis, Harvard University.";
