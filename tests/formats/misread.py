"""Tables that are easy to misread, each with its command and a line of the right answer.

`silent` says that the answer must come at once and with no warning. For the others, either the
command itself or one that it offers must give it.
"""

from typing import NamedTuple

PLACES = "Project,Places\nAcorn,2\nBirch,2\nCedar,2\n"
PLACED = "solve t.csv --capacities places.csv"


class Case(NamedTuple):
    text: str  # with " / " for a line break
    command: str
    answer: str  # a regular expression
    said: str | None = None  # in the first message; None for silence
    places: str = PLACES


CASES = {
    "grid of ordinals": Case(
        "Name,Acorn,Birch,Cedar / Ana,First choice,Third choice,Second choice / "
        "Ben,Second choice,First choice,Third choice / Cy,First choice,Second choice,Third choice",
        "solve t.csv",
        r"Ana +Cedar +2\nBen +Birch +1\nCy +Acorn",
    ),
    "grid of words": Case(
        "Timestamp,Name,Mon,Tue,Wed / 2026-09-14 08:00,Ana,Preferred,Conflict,Available / "
        "2026-09-14 09:00,Ben,Available,Preferred,Conflict / "
        "2026-09-14 10:00,Cy,Conflict,Available,Preferred",
        "solve t.csv",
        r"Ana +Mon +1\nBen +Tue +1\nCy +Wed",
        "'Preferred', 'Conflict', 'Available'. need weights",
    ),
    "grid of levels": Case(
        "Name,Acorn,Birch,Cedar / Ana,High,Low,Medium / Ben,Medium,High,Low / Cy,Low,Medium,High / "
        "Di,High,Medium,Low",
        "solve t.csv --maximize",
        "cost 9,",
        "need weights",
    ),
    "grid in an unknown language": Case(
        "Nimi,Ma,Ti,Ke / Aino,sopii,ei,ei / Eero,ei,sopii,ehka / Ilta,ehka,ehka,sopii",
        "solve t.csv",
        r"Aino +Ma +1\nEero +Ti +1\nIlta +Ke",
        "'sopii', 'ei', 'ehka'. need weights",
    ),
    "bids in words": Case(
        "reviewer,paper,bid / Ana,P1,conflict / Ana,P2,yes / Ben,P1,yes / Ben,P2,maybe",
        "solve t.csv",
        r"Ana +P2 +1\nBen +P1",
        "need weights",
    ),
    "Google Forms' grid": Case(
        "Timestamp,Name,Rank the projects [Acorn],Rank the projects [Birch],Rank the projects "
        "[Cedar] / 2026-09-14 08:00,Ana,1st choice,2nd choice,3rd choice / "
        "2026-09-14 09:00,Ben,2nd choice,1st choice, / "
        "2026-09-14 09:30,Cy,1st choice,3rd choice,2nd choice",
        PLACED,
        "cost 3,.*\nfirst choice 3",
    ),
    "Microsoft Forms' ranking": Case(
        "ID,Start time,Completion time,Email,Name,Rank the projects / "
        "1,9/14/26 8:00:01,9/14/26 8:01:01,ana@example.org,Ana,Acorn;Birch;Cedar; / "
        "2,9/14/26 9:00:02,9/14/26 9:01:02,ben@example.org,Ben,Acorn;Cedar;Birch; / "
        "3,9/15/26 10:00:03,9/15/26 10:02:03,cy@example.org,Cy,Birch;Acorn;Cedar;",
        PLACED,
        "Cy +Birch.*cost 3,",
    ),
    "ticked boxes": Case(
        "Name,Days / Ana,Mon;Tue; / Ben,Mon; / Cy,Tue;Wed;",
        "solve t.csv",
        "cost 3,",
        "as ticked boxes are",
    ),
    "a list of numbers in a cell": Case(
        'team,mean,preferences / 1,8.5,"4, 3, 2" / 2,9.25,"4, 2, 3" / 3,7.5,"2, 3, 4"',
        "solve t.csv",
        "cost 4,",
    ),
    "Qualtrics' headers": Case(
        "StartDate,ResponseId,Q1,Q2,Q3 / Start Date,Response ID,Your name,First choice,Second "
        'choice / "{""ImportId"":""startDate""}","{""ImportId"":""_recordId""}",'
        '"{""ImportId"":""QID1_TEXT""}","{""ImportId"":""QID2""}","{""ImportId"":""QID3""}" / '
        "2026-09-14 08:00:00,R_a1,Ana,Acorn,Birch / 2026-09-14 09:00:00,R_b2,Ben,Acorn,Cedar / "
        "2026-09-14 10:00:00,R_c3,Cy,Birch,Acorn",
        "solve t.csv",
        r"Ben +Cedar.*3 pairs, cost 4,",
    ),
    "yes or no before the choices": Case(
        "Name,Can you drive?,Your 1st preferred topic,Your 2nd preferred topic / "
        "Ana,No,Acorn,Birch / Ben,Yes,Acorn,Cedar / Cy,No,Birch,Acorn",
        "solve t.csv",
        "cost 4,",
    ),
    "Dutch choices": Case(
        "Voornaam,Achternaam,Studentnummer,Voorkeur 1,Voorkeur 2 / Ana,Ruiz,100231,Acorn,Birch / "
        "Ben,Ott,100874,Acorn,Cedar / Cy,Lund,100552,Birch,Acorn",
        "solve t.csv",
        "cost 4,",
    ),
    "choices under unknown headings": Case(
        "Nimi,Toive 1,Toive 2 / Aino,Acorn,Birch / Eero,Acorn,Cedar / Ilta,Birch,Acorn",
        "solve t.csv",
        "cost 4,",
    ),
    "choices under unlike headings": Case(
        "Nimi,Paras,Muu / Aino,Acorn,Birch / Eero,Acorn,Cedar / Ilta,Birch,Acorn",
        "solve t.csv",
        "cost 4,",
        "under unlike headings",
    ),
    "unlike headings, and the capacities tell": Case(
        "Nimi,Paras,Muu / Aino,Acorn,Birch / Eero,Acorn,Cedar / Ilta,Birch,Acorn",
        PLACED,
        "cost 3,",
    ),
    "numbered options": Case(
        "Student,Option 1,Option 2,Option 3 / Ana,4,2,7 / Ben,4,7,1 / Cy,2,4,5",
        "solve t.csv",
        "cost 4,.*first choice 2",
        "could be what each row chose",
    ),
    "a column of conflicts": Case(
        "reviewer,paper,score,conflict / Ana,P1,9,yes / Ana,P2,5,no / Ben,P1,3,no / Ben,P2,8,no",
        "solve t.csv --maximize",
        "cost 8,",
        "'conflict' differs",
    ),
    "conflicts in an export": Case(
        "paper,title,first,last,email,preference,conflict / "
        "1,On Acorns,Ana,Ruiz,ana@example.org,20,conflict / "
        "2,On Birches,Ana,Ruiz,ana@example.org,5,"
        " / 1,On Acorns,Ben,Ott,ben@example.org,3, / 2,On Birches,Ben,Ott,ben@example.org,10,",
        "solve t.csv --maximize",
        "cost 8,",
        "'conflict' differs",
    ),
    "addresses as labels": Case(
        "address,Van,Bike / 12 Acorn Road,5,9 / 7 Birch Lane,4,1 / 30 Cedar Street,8,7",
        "solve t.csv",
        "cost 6,",
    ),
    "a column of slots": Case(
        "name,slots,Mon,Tue / Ana,2,1,2 / Ben,2,2,1 / Cy,1,1,1",
        "solve t.csv",
        "2 pairs, cost 2,",
        "'slots' can be matched",
    ),
    "facts beside a family of headings": Case(
        "Worker,Tenure,Limit,Early shift,Late shift,Night shift / Ana,4,22,4,9,8 / Ben,0,23,6,3,2",
        "solve t.csv --maximize",
        "cost 15,",
        "'Tenure', 'Limit' can be matched",
    ),
    "no preference": Case(
        "Name,First choice,Second choice / Ana,Acorn,None / Ben,Acorn,No preference / "
        "Cy,Acorn,Birch",
        "solve t.csv --size maximum",
        "2 pairs, cost 3,",
        "'None', 'No preference' can be given",
    ),
    "no preference, in an unknown language": Case(
        "Name,Choice 1,Choice 2 / Ana,Acorn,Birch / Ben,sama / Cy,Birch,Cedar / Di,Cedar,Acorn",
        "solve t.csv --size maximum",
        "3 pairs, cost 3,",
        "'sama' can be given",
    ),
    "a total among the places": Case(
        "Name,First choice,Second choice / Ana,Acorn,Birch / Ben,Birch,Cedar",
        PLACED,
        "2 at 'Cedar'$",
        "'Total'",
        PLACES + "Total,6\n",
    ),
    "zero for unranked": Case(
        "Student,Acorn,Birch,Cedar / Ana,1,2,0 / Ben,0,1,2 / Cy,2,0,1",
        PLACED,
        "cost 3,.*first choice 3",
        "0 was read as better",
    ),
    "too few reviewers": Case(
        "reviewer,paper,score / Ana,P1,9 / Ana,P2,8 / Ana,P3,1 / Ben,P1,9 / Ben,P2,7 / Ben,P3,2",
        "solve t.csv --capacity 2:2 --maximize",
        r"optimal\nleft out: 'P3' \(paper\)",
    ),
    "a misspelt choice": Case(
        "Name,First choice,Second choice / Ana,Acorn,Birch / Ben,Acron,Birch / Cy,Acorn,Cedar / "
        "Di,Acorn,Birch",
        PLACED,
        "cost 6,",
        "did you mean 'Acorn'",
    ),
    "two submissions": Case(
        "Timestamp,Name,First choice,Second choice / 2026-09-14 08:00,Ana,Acorn,Birch / "
        "2026-09-14 09:00,Ben,Acorn,Birch / 2026-09-15 10:00,Ana,Cedar,Birch",
        "solve t.csv",
        "Ana +Cedar.*2 pairs, cost 2,",
        "'Ana' is used twice",
    ),
    "namesakes": Case(
        "Name,First choice,Second choice / Ana,Acorn,Birch / Ana (2),Birch,Acorn / Ana,Cedar,Birch",
        "solve t.csv",
        r"Ana \(3\) +Cedar.*3 pairs",
        "'Ana' is used twice",
    ),
    "two submissions with ids": Case(
        "ID,Start time,Completion time,Email,Name,First choice,Second choice / "
        "1,9/14/26 8:00:01,9/14/26 8:01:01,ana@example.org,Ana,Acorn,Birch / "
        "2,9/14/26 9:00:02,9/14/26 9:01:02,ben@example.org,Ben,Acorn,Birch / "
        "3,9/15/26 10:00:03,9/15/26 10:02:03,ana@example.org,Ana,Cedar,Birch",
        "solve t.csv",
        "Ana +Cedar.*2 pairs, cost 2,",
        "'Ana' is used twice",
    ),
    "teams from one town": Case(
        "Joukkue,Town,Choice 1,Choice 2 / 1085,Ayr,Acorn,Birch / 2098,Bath,Acorn,Cedar / "
        "2140,Bath,Birch,Acorn",
        "solve t.csv",
        "3 pairs, cost 4,",
    ),
    "first and last names": Case(
        "First name,Last name,First choice,Second choice / Ana,Ruiz,Acorn,Birch / "
        "Ana,Ott,Acorn,Cedar / Ben,Ott,Acorn,Birch",
        "solve t.csv",
        "Ana Ott +Cedar.*cost 5,",
    ),
    "somebody chose nothing": Case(
        "Name,First choice,Second choice / Ana,Acorn,Birch / Ben,, / Cy,Acorn,Birch",
        PLACED,
        "3 pairs, cost 5,.*not chosen 1",
        "'Ben' chose nothing",
    ),
    "years as headings": Case(
        "Osasto,2021,2022,2023 / Aino,1900,2500,2700 / Eero,2600,1800,2900",
        "solve t.csv",
        "2 pairs, cost 3700,",
        "numbers may be ids",
    ),
    "pairs without weights": Case(
        "Kuka,Mika / Aino,mop / Aino,dust / Eero,mop / Eero,cook / Ilta,mop / Ilta,dust",
        "solve t.csv",
        "3 pairs",
        "the first does not",
    ),
    "weights beside a number, once each": Case(
        "kuka,tila,cost / Aino,7,4.5 / Eero,9,2.5", "solve t.csv", "cost 7.0,", "no label repeats"
    ),
    "a few repeats beside amounts": Case(
        "kuka,tila,hinta / Aino,7,4.5 / Eero,9,2.5 / Ilta,8,1.5 / Aino,9,3.5",
        "solve t.csv",
        "3 pairs, cost 8.5,",
        "a few labels repeat",
    ),
    "a few repeats beside whole numbers": Case(
        "kuka,tila,hinta / Aino,7,4 / Eero,9,2 / Ilta,8,1 / Aino,9,3",
        "solve t.csv",
        "3 pairs, cost 7,",
        "several ways",
    ),
    "rooms with and without letters": Case(
        "huone,Ma,Ti / 101,1,5 / 102b,4,2", "solve t.csv", "102b +Ti +2"
    ),
    "ids under no header": Case(
        "101,1,5,3,4 / 102,4,2,6,4 / 103,4,2,1,4 / 104,9,9,9,1",
        "solve t.csv",
        "cost 5,",
        "may be ids",
    ),
    "ids under an unknown heading": Case(
        "tunnus,Ma,Ti,Ke / 5012,1,5,3 / 7310,4,2,6 / 6644,4,2,1",
        "solve t.csv",
        "7310 +Ti +2",
        "look like ids",
    ),
    "one row": Case(
        "first,last,year,clubs / Ana,Ruiz,6,Chess", "solve t.csv", "1 pair", "one row cannot show"
    ),
    "mutual choices": Case(
        "Name,First choice,Second choice,Third choice / Ana,Ben,Cy,Di / Ben,Di,Cy,Ana / "
        "Cy,Di,Ana,Ben / Di,Ben,Ana,Cy",
        "pair t.csv",
        r"Ana +Cy +4\nBen +Di +2\n",
    ),
    "ratings of each other": Case(
        ",Ana,Ben,Cy,Di / Ana,,5,1,1 / Ben,1,,1,4 / Cy,3,1,,2 / Di,1,4,2,",
        "pair t.csv --maximize",
        "cost 12,",
        "differ",
    ),
    "choices of each other by number": Case(
        "alias,Green,Red / 649,235,328 / 235,649, / 328,500,235 / 500,328,649 / "
        "840,377, / 377,840,",
        "pair t.csv",
        "3 pairs, cost 6,",
        "ids of other rows",
    ),
    "swaps that need both": Case(
        "donor,patient,score / a,b,9 / b,c,1 / c,b,1 / d,c,9",
        "pair t.csv --maximize --size maximum",
        "1 pair, cost 2,",
        "some one way",
    ),
    "roommates by their habits": Case(
        "Name,Wakes,Sleeps,Noise / Ana,1,1,4 / Ben,4,1,4 / Cy,1,1,4 / Di,4,1,4 / "
        "Ed,2,2,2 / Flo,2,2,2",
        "pair t.csv",
        r"Ana +Cy +0.0\n",
        "6 x 3",
    ),
    "a triangle of zeros": Case(
        ",A,B,C,D / A,0,0,0,0 / B,9,0,0,0 / C,1,2,0,0 / D,2,1,9,0",
        "tour t.csv",
        "cost 6,",
        "read as blanks",
    ),
    "a triangle beside a fact": Case(
        "Inhabitants;Town;A;B;C / 479000;A;0;; / 340000;B;5;0; / 309000;C;6;7;0",
        "tour t.csv",
        "cost 18,",
        "'Inhabitants'",
    ),
    "stops named by numbers": Case(
        "nodo,0,3,10 / 0,0,29,18 / 3,29,0,38 / 10,18,38,0", "tour t.csv", "cost 85,"
    ),
    "a word on the diagonal": Case(
        "big;7;3;5 / 7;big;7;4 / 3;7;big;3 / 5;4;3;big", "tour t.csv", "cost 17,", "'big'"
    ),
    "places with no header": Case(
        "A,52.5,13.4 / B,48.1,11.6 / C,50.9,6.9 / D,53.5,10.1 / E,50.1,8.7",
        "tour t.csv",
        "haversine",
        "5 x 2",
    ),
}
