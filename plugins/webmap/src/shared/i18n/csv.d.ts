/** The build puts the text of an imported CSV file into the bundle. */
declare module "*.csv" {
  const text: string;
  export default text;
}
