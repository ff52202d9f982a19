/** These are TRUE as spreadsheets write it in their languages, and "yes" as people do. */
const YES = `true wahr vrai verdadero verdadeiro vero waar sant sann sand tosi prawda pravda igaz adevărat doğru истина істина
  αληθές yes y ja oui sí si sì sim tak ano áno igen da kyllä evet да так ναι כן نعم はい 是 예 네 ใช่ có ya
  1 x [x] on done checked ✓ ✔ ☑ ✅`;
const NO = `false falsch faux falso onwaar falskt usann falsk epätosi fałsz nepravda hamis fals yanlış ложь хибність
  ψευδές no n nein non não nao nee nej nei nie ne nem nu ei hayır нет ні όχι לא لا いいえ 否 아니요 아니오 ไม่ không tidak
  0 [] off unchecked ✗ ✘ ☐ ❌`;

function fold(word: string): string {
  return word
    .normalize("NFKD")
    .replace(/[\p{M}\s]/gu, "")
    .toUpperCase();
}

const ANSWERS = new Map(
  [YES, NO].flatMap((words) => words.split(/\s+/).map((word) => [fold(word), words === YES] as const)),
);

/** Returns undefined for a word that is not known, which may mean either. */
export function yesOrNo(word: string): boolean | undefined {
  return ANSWERS.get(fold(word));
}
