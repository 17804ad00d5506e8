"""The works that the analyses cite, each worded once so that a report lists it once."""


def _second_hand(work: str) -> str:
    return f"{work} Quoted second-hand."


DONG = (
    "Dong, Sun, Li, Ma, Zhang and Tong (undated). Interval non-probabilistic reliability of "
    "surrounding jointed rockmass considering microseismic loads in mining tunnels."
)
GAO = (
    "Gao, Cao, Wang and Chen (2017). Non-probability reliability of key blocks of roadways "
    "subjected to blasting loads applying interval theory."
)
SHADABFAR = (
    "Shadabfar, Huang, Wang and Wu (2020). Monte Carlo analysis of the induced cracked zone by "
    "single-hole rock explosion."
)
TANGCHAWAL = "Tangchawal (undated). Reliability and assessment techniques on ground excavation."
ZHAO = (
    "Zhao, Li and Kong (undated). Probabilistic method to determine the overall rock block "
    "failure based on failure mode."
)
ASH = _second_hand("Ash (1963). The mechanics of rock breakage.")
BARTON_CHOUBEY = _second_hand(
    "Barton and Choubey (1977). The shear strength of rock joints in theory and practice."
)
BISHOP = _second_hand(
    "Bishop (1955). The use of the slip circle in the stability analysis of slopes."
)
CUNNINGHAM_1987 = _second_hand(
    "Cunningham (1987). Fragmentation estimations and the Kuz-Ram model: four years on."
)
CUNNINGHAM_2005 = "Cunningham (2005). The Kuz-Ram fragmentation model: 20 years on."
FELLENIUS = _second_hand("Fellenius (1936). Calculation of the stability of earth dams.")
FISHER = _second_hand("Fisher (1953). Dispersion on a sphere.")
FISHER_LEWIS_EMBLETON = _second_hand(
    "Fisher, Lewis and Embleton (1993). Statistical analysis of spherical data."
)
GOODMAN = _second_hand("Goodman (1989). Introduction to rock mechanics.")
GOODMAN_BRAY = _second_hand("Goodman and Bray (1976). Toppling of rock slopes.")
GOODMAN_SHI = _second_hand(
    "Goodman and Shi (1985). Block theory and its application to rock engineering."
)
HASSAN_WOLFF = _second_hand(
    "Hassan and Wolff (1999). Search algorithm for minimum reliability index of earth slopes."
)
HOEFFDING = _second_hand(
    "Hoeffding (1963). Probability inequalities for sums of bounded random variables."
)
HOEK_BRAY = _second_hand("Hoek and Bray (1981). Rock slope engineering.")
HOEK_BROWN = _second_hand(
    "Hoek, Carranza-Torres and Corkum (2002). Hoek-Brown failure criterion, 2002 edition."
)
HUSTRULID = _second_hand(
    "Hustrulid (2010). Some comments regarding development drifting practices with special "
    "emphasis on caving applications."
)
INGLIS = _second_hand(
    "Inglis (1913). Stresses in a plate due to the presence of cracks and sharp corners."
)
KIRSCH = _second_hand(
    "Kirsch (1898). Die Theorie der Elastizität und die Bedürfnisse der Festigkeitslehre."
)
KONYA_WALTER = _second_hand("Konya and Walter (1990). Surface blast design.")
LUNDBORG = _second_hand("Lundborg (1975). The probability of flyrock.")
MORGENSTERN_PRICE = _second_hand(
    "Morgenstern and Price (1965). The analysis of the stability of general slip surfaces."
)
PATTERSON_THOMPSON = _second_hand(
    "Patterson and Thompson (1971). Recovery of inter-block information when block sizes are "
    "unequal."
)
PRIEST = _second_hand("Priest (1993). Discontinuity analysis for rock engineering.")
RICHARDS_MOORE = _second_hand("Richards and Moore (2004). Flyrock control: by chance or design.")
ROUSSEEUW_LEROY = _second_hand(
    "Rousseeuw and Leroy (1987). Robust regression and outlier detection."
)
SATTERTHWAITE = _second_hand(
    "Satterthwaite (1946). An approximate distribution of estimates of variance components."
)
SENUK = _second_hand(
    "Senuk (1979). The impulse from an explosion, and conditions for its greater utilization in"
    " crushing hard rock masses in blasting."
)
SPENCER = _second_hand(
    "Spencer (1967). A method of analysis of the stability of embankments assuming parallel "
    "inter-slice forces."
)
AS_2187 = _second_hand("Standards Australia (2006). AS 2187.2, Explosives: storage and use.")
TERZAGHI = _second_hand("Terzaghi (1965). Sources of error in joint surveys.")
TOBIN = _second_hand("Tobin (1958). Estimation of relationships for limited dependent variables.")
WYLLIE_MAH = _second_hand("Wyllie and Mah (2004). Rock slope engineering.")
