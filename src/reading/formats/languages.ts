// java.util.logging writes months and levels in the language of its machine. These are the JDK's
// words in German, French, Spanish, Italian, Portuguese, Swedish, Japanese, Korean and Chinese.

/** How each month begins, in lower case. */
const MONTH_STARTS = [
  'jan ene gen',
  'feb fév fev',
  'mar mär mrz',
  'apr avr abr',
  'may mai mag maj',
  'jun juin giu',
  'jul juil lug',
  'aug aoû ago',
  'sep set',
  'oct okt ott out',
  'nov',
  'dec dez déc dic',
].map((starts) => starts.split(' '));

const TRANSLATED_LEVELS = {
  SEVERE: 'SCHWERWIEGEND|GRAVE|ALLVARLIG|重大|심각|严重|嚴重',
  WARNING: 'WARNUNG|AVERTISSEMENT|ADVERTENCIA|AVVERTENZA|ADVERTÊNCIA|VARNING|警告|경고',
  INFO: 'INFOS|INFORMACIÓN|INFORMAZIONI|INFORMAÇÕES|情報|정보|信息|資訊',
  CONFIG: 'KONFIGURATION|CONFIGURAR|CONFIGURAZIONE|CONFIGURAÇÃO|KONFIG|構成|구성|配置|組態',
  FINE: 'FEIN|PRÉCIS|DETALLADO|BUONO|DETALHADO|FIN|普通|미세|详细',
  FINER:
    'FEINER|PLUS PRÉCIS|MUY DETALLADO|MIGLIORE|MAIS DETALHADO|FINARE|詳細|보다 미세|较详细|較詳細',
  FINEST:
    'AM FEINSTEN|LE PLUS PRÉCIS|MÁS DETALLADO|OTTIMALE|O MAIS DETALHADO|FINASTE|最も詳細|가장 미세|非常详细|最詳細',
};

/** The English name of each translated level. */
export const ENGLISH_LEVELS: ReadonlyMap<string, string> = new Map(
  Object.entries(TRANSLATED_LEVELS).flatMap(([english, words]) =>
    words.split('|').map((word) => [word, english] as const),
  ),
);

const inEachCase = (word: string): string[] => [
  word,
  word.toUpperCase(),
  word.charAt(0).toUpperCase() + word.slice(1),
];

/** A regular expression, without groups, for a month's name. */
export const MONTH_NAME = String.raw`(?:${MONTH_STARTS.flat().flatMap(inEachCase).join('|')})[a-z]{0,7}\.?|(?:1[0-2]|[1-9])[月월]`;

/** The month, from 0, whose name fits `MONTH_NAME`. */
export function monthOf(name: string): number {
  if (/^\d/.test(name)) return parseInt(name) - 1;
  const lowerCase = name.toLowerCase();
  return MONTH_STARTS.findIndex((starts) => starts.some((start) => lowerCase.startsWith(start)));
}

/** A regular expression, without groups, for AM and PM. */
export const HALF_OF_DAY = String.raw`[AaPp](?:[Mm]|\.\s?[Mm]\.)|[FE]M|午[前後]|[上下]午|오[전후]`;

/** Whether a text that fits `HALF_OF_DAY` means PM. */
export const isAfternoon = (text: string): boolean => /[pPE後下후]/.test(text);
