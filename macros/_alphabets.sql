-- Written by tests/alphabets_macro.py from the tables of anyascii (Hunter WB, ISC licence).

-- One lower-case letter of the Latin, Greek, Cyrillic, Armenian or Georgian alphabet, without its
-- accents, in plain Latin letters. NULL for any other character.
CREATE MACRO _latin_letter(letter) AS split(
    'ss ae d o th d h i q l ng oe t b b c d z f hw k l l n gh p sh t t y z zh ts w e g y d ou'
    || ' z l n t j db qp c s z e j q r y a a a b o c d d e e er e e er o j g g g g u y h h i i i'
    || ' l l l lzh w w m n n n o oe u f r r r r r r i r r s sh j i sh t t u u v a w y y z z zh '
    || 'zh x q pc b oe g h j k l q dz dzh dz ts tsh tc fng ls lz ww y y h s w s s s a v g d e z '
    || 'i th i k l m n x o p r s s t y f ch ps o q st w q s j sh s r a b v g d e zh z i k l m n '
    || 'o p r s t u f kh ts ch sh shch y e yu ya dj ie dz i j lj nj c dzh o e ie e ie o io ks ps'
    || ' f y u o o ot q jh rh g gh gh j z q g q q ng ng ph w s th u u h ts j c h ch ch q lh ng '
    || 'nh dzh mh h ae a dz o gh xh x h d dj zj dz lj nj sj tj a l lkh rkh a q w q l n ph ny dzh'
    || ' dch l a a b g d e z e y t zh i l kh ts k h dz gh ch m y n sh o ch p j rr s v t r ts w p'
    || ' k o f h a b g d e v z t i k l m n o p zh r s t u p k gh q sh ch ts dz ts ch kh j h e y '
    || 'w x o f e g ae w',
    ' '
)[nullif(strpos(
    'ßæðøþđħıĸłŋœŧƀƃƈƌƍƒƕƙƚƛƞƣƥƪƫƭƴƶƺƾƿǝǥȝȡȣȥȴȵȶȷȸȹȼȿɀɇɉɋɍɏɐɑɒɓɔɕɖɗɘəɚɛɜɝɞɟɠɡɢɣɤɥɦɧɨɩɪɫɬɭɮɯɰɱ'
    || 'ɲɳɴɵɶɷɸɹɺɻɼɽɾɿʀʁʂʃʄʅʆʇʈʉʊʋʌʍʎʏʐʑʒʓʖʗʘʙʚʛʜʝʞʟʠʣʤʥʦʧʨʩʪʫʬʮʯͱͳͷͻͼͽαβγδεζηθικλμνξοπρςστυφχψω'
    || 'ϙϛϝϟϡϳϸϻϼабвгдежзиклмнопрстуфхцчшщыэюяђєѕіјљњћџѡѣѥѧѩѫѭѯѱѳѵѹѻѽѿҁҋҏґғҕҗҙқҝҟҡңҥҧҩҫҭүұҳҵҷҹһҽ'
    || 'ҿӄӆӈӊӌӎӏӕәӡөӷӻӽӿԁԃԅԇԉԋԍԏԑԓԕԗԙԛԝԟԡԣԥԩԫԭԯՠաբգդեզէըթժիլխծկհձղճմյնշոչպջռսվտրցւփքօֆֈაბგდევზთი'
    || 'კლმნოპჟრსტუფქღყშჩცძწჭხჯჰჱჲჳჴჵჶჷჹჽჿ',
    letter
), 0)];
