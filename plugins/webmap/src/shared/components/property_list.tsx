import { type ComponentChildren, Fragment, type JSX } from "preact";
import { formatNumber, formatTime } from "../i18n/format";
import { findTerm, termKeys } from "../i18n/terms";
import { term, translate } from "../i18n/translate";
import type { LonLat, Properties } from "../model/features";
import { formatPosition } from "../model/position";
import { splitList } from "../util/text";
import { Code, UserText } from "./text";

/** The heading, the warnings or the meaning of the code show these fields already. */
const omittedFields = new Set(
  `code name kind status stale age_s quality reason manual registered special_wrench province province_name
   municipality municipality_name class class_name number region region_name zone base centre_name unit_type
   mmsi_type mid status_inferred`.split(/\s+/),
);
const timeFields = new Set(["time", "heard", "status_time", "inspected", "full_until"]);
const codeFields = new Set(["station", "crew", "device", "phone", "position"]);
const enumeratedFields = new Set(["state", "mounting", "beacon"]);

function formatValue(field: string, value: string | number | boolean): ComponentChildren {
  if (typeof value === "boolean" || enumeratedFields.has(field)) return term("value", String(value));
  if (typeof value === "number") {
    // A column that the operator added may be an identifier or need every decimal, so it is not formatted.
    return findTerm("field", field) ? formatNumber(value) : <UserText text={String(value)} />;
  }
  if (field === "roles")
    return splitList(value, ";")
      .map((role) => term("role", role))
      .join(translate("comma"));
  if (timeFields.has(field)) return formatTime(Date.parse(value));
  if (codeFields.has(field)) return value.split(";").flatMap((code) => [<Code code={code} />, " "]);
  return <UserText text={value} />;
}

interface PropertyListProps {
  id: string;
  properties: Properties;
  position: LonLat | null;
}

/** Lists the known fields in the order of their terms, and then the columns that the operator added. */
export function PropertyList({ id, properties, position }: PropertyListProps): JSX.Element {
  const values: Properties = { ...properties };
  if (position) values.position = formatPosition(position, 5);
  const fields = new Set([...termKeys("field"), ...Object.keys(values)]);
  return (
    <dl id={id}>
      {[...fields].map((field) => {
        const value = values[field];
        if (value === null || value === undefined || value === "" || omittedFields.has(field)) return null;
        return (
          <Fragment key={field}>
            <dt>
              <UserText text={term("field", field)} />
            </dt>
            <dd>{formatValue(field, value)}</dd>
          </Fragment>
        );
      })}
    </dl>
  );
}
