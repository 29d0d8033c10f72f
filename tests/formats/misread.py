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
        "the others look like ranks",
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
    "zeros for no road": Case(
        ",A,B,C,D / A,0,4,0,7 / B,4,0,5,9 / C,0,5,0,6 / D,7,9,6,0",
        "tour t.csv",
        "cost 22,",
        "other distances differ",
    ),
    "two stops in one place": Case(
        ",A,B,C,D / A,0,0,4,7 / B,0,0,4,7 / C,4,4,0,6 / D,7,7,6,0", "tour t.csv", "cost 17,"
    ),
    "zeros for no pair": Case(
        "Van,Mill,Quay,Yard / a,34,0,12 / b,0,28,19 / c,41,22,0 / d,0,0,30",
        "solve t.csv",
        "cost 75,",
        "fills 42%",
    ),
    "zero for absent": Case(
        "Name,Mon,Tue,Wed / Ana,1,0,0 / Ben,1,1,0 / Cy,0,1,1",
        "solve t.csv",
        r"Ana +Mon +1\nBen +Tue",
        "0 was read as the best",
    ),
    "minus one for no pair": Case(
        "Van,Mill,Quay,Yard / a,34,-1,50 / b,-1,28,19 / c,41,12,22",
        "solve t.csv",
        "cost 65,",
        "only negative",
    ),
    "a scale from minus one": Case(
        "Van,Mill,Quay,Yard / a,1,-1,0 / b,-1,2,1 / c,1,1,2", "solve t.csv", "cost 0,"
    ),
    "a size above numbered stops": Case(
        "4 /   0 1 2 3 / 0 0 31 52 17 / 1 31 0 44 60 / 2 52 44 0 25 / 3 17 60 25 0",
        "tour t.csv",
        "cost 117,",
    ),
    "a size above costs": Case("2 4 / 15 6 27 8 / 11 9 3 24", "solve t.csv", "read 2 x 4.*cost 9,"),
    "a size among commas": Case(
        "3,, / 5.5,6,7 / 1.5,9,3 / 7.5,2,8", "solve t.csv", "read 3 x 3.*cost 10.5,"
    ),
    "a lower triangle": Case("A,0 / B,5,0 / C,6,7,0 / D,3,9,4,0", "tour t.csv", "cost 19,"),
    "an upper triangle": Case(
        ",A,B,C,D / A,0,5,6,3 / B,0,7,9 / C,0,4 / D,0", "tour t.csv", "cost 19,"
    ),
    "lines in quotes": Case(
        '"Name;Mill;Quay" / "Ana;4;7" / "Ben;2;9"', "solve t.csv", r"Ana +Quay +7\nBen +Mill"
    ),
    "one line in quotes": Case(
        'Name,1st choice,2nd choice / "Ana,""Elm, old"",Ash" / Ben,Ash,Oak',
        "solve t.csv",
        r"Ana +Elm, old +1\nBen +Ash",
    ),
    "a list of lists": Case(
        "[[4.5, 1, 3], /  [2, 8, 5], /  [3, 2, 2]]", "solve t.csv", "read 3 x 3.*cost 5.0,"
    ),
    "a table with rules": Case(
        "| Name | Mill | Quay | / |---|---:|---:| / | Ana | 4 | 7 | / | Ben | 2 | 9 |",
        "solve t.csv",
        "cost 9,",
    ),
    "a comment below": Case(
        "Name,A,B / x,1,2 / y,3,1 / # saved on Monday", "solve t.csv", "cost 2,"
    ),
    "names before colons": Case(
        "Ana: Acorn, Birch, Cedar / Ben: Acorn, Cedar, Birch / Cy: Birch, Acorn, Cedar",
        "solve t.csv",
        r"Ana +Acorn +1\nBen +Cedar",
    ),
    "ids before colons": Case(
        "7: 20 11 35 / 3: 14 32 26", "solve t.csv", r"read 2 x 3.*7 +1 +11\n3 +0 +14"
    ),
    "colons within labels": Case(
        "Mon: early,3,9 / Tue: late,5,1", "solve t.csv", r"Mon: early +0 +3"
    ),
    "lists in a cell, and no header": Case(
        "Ana,3;1;2 / Ben,3;2;1 / Cy,1;3;2", "solve t.csv", r"Ana +3 +1\nBen +2 +2\nCy +1"
    ),
    "lists divided by spaces": Case(
        "Name,Order / Ana,Ash Elm Oak / Ben,Ash Oak Elm / Cy,Elm Ash Oak / Di,Oak Elm Ash",
        "solve t.csv",
        "read 4 x 3.*cost 3,",
    ),
    "a header that comes again": Case(
        "Name,Mill,Quay,Yard / Ana,4,7,5 / Name,Mill,Quay,Yard / Ben,2,9,8",
        "solve t.csv",
        "1 repeated header.*cost 7,",
    ),
    "merged cells": Case(
        "Student,Project,Rank / Ana,Acorn,1 / ,Birch,3 / Ben,Acorn,1 / ,Cedar,2",
        "solve t.csv",
        r"Ana +Acorn +1\nBen +Cedar",
    ),
    "whole rankings by number": Case(
        "m1,3,1,2,4 / m2,1,3,4,2 / m3,2,1,4,3 / m4,3,4,1,2",
        "solve t.csv",
        r"m1 +3 +1\nm2 +1 +1\nm3 +2 +1\nm4 +4 +2",
        "what each row chose",
    ),
    "numbered choices after a score": Case(
        "0,1407,5,2,1,7,3 / 1,960,1,7,6,4,2 / 2,2215,5,3,4,1,6 / 3,88,2,6,5,7,4 / "
        "4,1730,7,1,3,2,5 / 5,512,4,5,2,6,1",
        "solve t.csv",
        "read 6 x 7.*cost 7,",
        "what each row chose",
    ),
    "all pairs of numbered stops": Case(
        "Uit;Naar;Meters;Wijk / "
        + " / ".join(
            f"{a};{b};{10 + abs(a - b)};{'NZ'[a % 2]}oord" for a in range(5) for b in range(5)
        ),
        "tour t.csv",
        "cost 58,",
    ),
    "a name in two columns": Case(
        "candidate,rank,school,subject / a,1,North,Art / a,2,South,Art / a,3,North,Law / "
        "b,1,North,Art / b,2,North,Law / c,1,South,Art / c,2,North,Art / c,3,South,Law / "
        "d,1,South,Law / d,2,North,Art",
        "solve t.csv",
        "North Law.*4 pairs, cost 5,",
        "two parts of a name",
    ),
    "several columns that do not matter": Case(
        "from,to,cost,fuel,toll / a,x,4,1.5,0.2 / a,y,7,2.5,0.9 / b,x,2,0.5,0.4 / b,y,9,3.5,0.1",
        "solve t.csv",
        "cost 9,",
        "--ignore fuel toll",
    ),
    "degrees among other numbers": Case(
        "Sira,Kod,Enlem,Boylam,Metre / 1,214,38.7097,35.5525,4012.6 / 2,322,38.6944,35.5492,2910.4"
        " / 3,325,38.6860,35.5445,2912.6 / 4,346,38.6835,35.5475,2760.9 / "
        "5,349,38.7180,35.5607,4278.2 / 6,458,38.7021,35.5596,2586.5",
        "tour t.csv",
        "haversine.*coordinates in 'Enlem', 'Boylam'",
        r"^matchgraph: t.csv: the table is 6 x 4",
    ),
    "namesakes among places": Case(
        "Ort,Nord,Ost / Au,48.31,11.62 / Berg,47.97,11.35 / Au,47.79,11.97 / Tal,48.52,12.15",
        "tour t.csv",
        "read 4 x 4 as points, haversine",
        "used twice",
    ),
    "degrees in Spanish": Case(
        "Ciudad,Latitud,Longitud / Lugo,43.01,-7.56 / Soria,41.76,-2.46 / Teruel,40.35,-1.11",
        "tour t.csv",
        "haversine",
    ),
    "choices down the page": Case(
        "Ana,Ben,Cy,Di / Ash,Ash,Elm,Yew / Elm,Oak,Ash,Ash / Oak,Yew,Yew,Elm",
        "solve t.csv",
        r"Ana +Ash +1\nBen +Oak +2\nCy +Elm +1\nDi +Yew",
        "look like lists of choices",
    ),
    "choices below numbered people": Case(
        "1;2;3;4;5;6;7;8 / 5;2;5;1;3;6;4;2 / 1;6;3;4;5;2;1;3 / 3;4;2;6;1;5;6;5 / 2;1;6;3;4;1;2;4",
        "solve t.csv --capacity 1:2",
        "read 8 x 6.*first choice 8",
        "--transpose",
    ),
    "choices beside their ranks": Case(
        ",Ana,Ben,Cy / 1st choice,Ash,Ash,Elm / 2nd choice,Oak,Elm,Ash",
        "solve t.csv",
        r"Ana +Oak +2\nBen +Ash +1\nCy +Elm",
        "look like lists of choices",
    ),
    "choices below their numbers": Case(
        "Oppilas,1,2 / Aino,Ash,Elm / Eero,Ash,Oak / Ilta,Elm,Ash",
        "solve t.csv",
        "read 3 x 3.*cost 4,",
    ),
    "a matrix on its side": Case(
        "Site,Ana,Ben,Cy / Mill,4,2,3 / Quay,7,9,1",
        "solve t.csv --transpose --capacity 1:2",
        r"Ana +Mill +4\nBen +Mill +2\nCy +Quay",
    ),
    "two facts after numbered slots": Case(
        "Name,M08,M09,M10,M11,T08,T09,T10,T11,TT,AT / Ana,3,1,2,3,3,2,1,2,4,1 / "
        "Ben,1,3,3,2,1,1,2,2,1,4 / Cy,2,2,3,1,1,3,1,2,2,1",
        "solve t.csv --maximize",
        "read 3 x 8.*cost 9,",
        "'TT', 'AT' can be matched",
    ),
    "a depot among numbered stops": Case(
        ",Depot,C1,C2,C3,C4 / Depot,0,3,4,5,6 / C1,3,0,1,7,8 / C2,4,1,0,2,9 / C3,5,7,2,0,1 / "
        "C4,6,8,9,1,0",
        "tour t.csv",
        "cost 13,",
    ),
    "a stop that is named like a weight": Case(
        "Miles,,Depot,Price Street,Elm Road / Depot,HUB,0,, / Price Street,PS,7.5,0, / "
        "Elm Road,ER,3.5,7,0",
        "tour t.csv",
        "cost 18.0,",
    ),
    "both sides in one file": Case(
        "2,2 / Ana,Xe,Yu / Ben,Xe,Yu / Xe,Ben,Ana / Yu,Ana,Ben",
        "solve t.csv",
        "read 4 x 4",
        "use the command pair",
    ),
    "a duty and its shift": Case(
        "employee,shift,duty,bid / a,Early,Sort,3 / a,Late,Scan,1 / b,Early,Scan,2 / "
        "b,Late,Scan,1 / c,Early,Sort,1 / c,Late,Sort,2",
        "solve t.csv --maximize",
        "3 pairs, cost 7,",
        "two parts of a name",
    ),
    "numbered people who name each other": Case(
        "1,2,7, / 2,4,1,7 / 4,7,, / 7,4,2,",
        "pair t.csv",
        r"1 +2 +3\n4 +7 +2",
        "what each row chose",
    ),
    "numbered choices under accents": Case(
        "Eleve,Pr\u00e9f\u00e9rence 1,Pr\u00e9f\u00e9rence 2,Pr\u00e9f\u00e9rence 3 / a,2,3,1 / "
        "b,2,1,3 / c,3,1,2 / d,1,2,3 / e,3,2,1",
        "solve t.csv --capacity 1:2",
        "the choices of 'Eleve'.*cost 5,",
    ),
    "numbered choices in an unknown language": Case(
        "Nimi,Toive 1,Toive 2,Toive 3 / a,2,3,1 / b,2,1,3 / c,3,1,2 / d,1,2,3 / e,3,2,1",
        "solve t.csv --capacity 1:2",
        "the choices of 'Nimi'.*cost 5,",
        "what each row chose",
    ),
    "ranks of numbered projects": Case(
        "Name,Preferences [Project 1],Preferences [Project 2],Preferences [Project 3] / "
        "a,2,3,1 / b,2,1,3 / c,3,1,2 / d,1,2,3 / e,3,2,1",
        "solve t.csv --capacity 1:2",
        r"a matrix.*\na +.*Project 3\]? +1\n",
    ),
    "facts that pass for pairs": Case(
        "Town,Mayor,Founded / Ash,Ana,1204 / Elm,Ben,1390 / Oak,Cy,988 / Yew,Di,1511",
        "solve t.csv",
        "4 pairs",
        "nothing to choose",
    ),
    "degrees and minutes": Case(
        "A;0\u00b030'O;0\u00b0N;70 / B;1\u00b030'E;0\u00b0N;20 / C;0\u00b00'E;0\u00b0N;50 / "
        "D;1\u00b00'E;0\u00b0S;90",
        "tour t.csv",
        r"haversine.*cost 444\.7",
        "--coordinates 3 2 --metric haversine",
    ),
    "degrees and seconds under their names": Case(
        "name,lat,lon / A,1\u00b00'0''N,5\u00b0W / B,0\u00b059\u203260\u2033S,5\u00b0W",
        "tour t.csv",
        r"cost 444\.7",
    ),
    "no labels after a time": Case(
        "Timestamp,Mon,Tue,Wed / 2026-09-14 08:00,7,4,5 / 2026-09-14 09:00,9,8,2",
        "solve t.csv",
        "read 2 x 3.*cost 6,",
        "--ignore Timestamp --no-row-labels",
    ),
    "vertices and edges above a list": Case(
        "4 5 / 1 2 7 / 2 3 1 / 3 4 7 / 4 1 2 / 1 3 9",
        "pair t.csv",
        "a size on line 1.*cost 3,",
        "could be ids",
    ),
    "merged cells on the right": Case(
        "Rank,Project,Student / 1,Acorn,Ana / 3,Birch, / 1,Acorn,Ben / 2,Cedar,",
        "solve t.csv",
        r"Acorn +Ana +1\nCedar +Ben",
    ),
    "a table in a fence": Case(
        "```csv / Name,Mill,Quay / Ana,4,7 / Ben,2,9 / ```", "solve t.csv", "cost 9,"
    ),
    "a form without answers": Case(
        "Name,1st choice,2nd choice", "solve t.csv", "1 pair", "may be a header with nothing below"
    ),
}
