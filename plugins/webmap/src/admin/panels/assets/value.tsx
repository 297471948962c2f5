import type { JSX } from "preact";
import { Code, UserText } from "../../../shared/components/text";
import { formatDigits } from "../../../shared/i18n/format";
import { term, translate } from "../../../shared/i18n/translate";
import type { PropertyValue } from "../../../shared/model/features";
import { splitList } from "../../../shared/util/text";
import { When } from "../parts";

/** The fields that take one of a few values, which data/terms.csv names in its group "value". */
export const fixedValues: Partial<Record<string, string[]>> = {
  state: ["in_service", "out_of_service"],
  kind: ["hospital", "helipad"],
  helipad: ["true", "false"],
  emergency: ["true", "false"],
};

export function FieldValue({ field, value }: { field: string; value: PropertyValue }): JSX.Element {
  const text = String(value ?? "");
  if (text === "") return <>—</>;
  if (field in fixedValues) return <>{term("value", text)}</>;
  if (field === "roles") {
    return (
      <>
        {splitList(text, ";")
          .map((role) => term("role", role))
          .join(translate("comma"))}
      </>
    );
  }
  if (field === "inspected" && !Number.isNaN(Date.parse(text))) return <When time={text} />;
  if (["station", "crew", "device"].includes(field)) return <Code code={text} />;
  if (field === "location" || field === "phone" || /^[\d.]+$/.test(text))
    return <bdi dir="ltr">{formatDigits(text)}</bdi>;
  return <UserText text={text} />;
}
