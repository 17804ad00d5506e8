"""The words that head the columns of a monitoring log."""

TRANSVERSE = "tran|trans|transv|transverse|transversal|transversale|tangential|tangencial|quer|切向"
LONGITUDINAL = "long|longitudinal|longitudinale|radial|radiale|langs|径向"
VERTICAL = "vert|vertical|verticale|vertikal|垂向|垂直|竖向"
FREQUENCY = "frequency|freq|frequence|frecuencia|frequencia|frequenz|频率|主频|частота|hz"
DISTANCE = (
    "distance|dist|distancia|distanza|abstand|entfernung|afstand|avstand|odleglosc|mesafe|"
    "uzaklik|jarak|расстояние|距离|爆心距"
)
SCALED = (
    "scaled|scale|sd|reduced|reduite|escalada|escalonada|reducida|reduzida|skaliert|skalierter|"
    "skalierte|scalata|比例|приведенное"
)
DERIVED = (
    "log|ln|predicted|prediction|calculated|estimated|expected|forecast|limit|allowed|allowable|"
    "permitted|previsto|prevista|calculado|calculada|estimado|estimada|limite|预测"
)
SETTING = "trigger|threshold|alarm|umbral|gatilho|触发"
VECTOR_SUM = "pvs|vector sum|resultant|resultante|vector suma|suma vectorial|soma vetorial|合速度"
# A header with one of these leaves no doubt that its mass is the charge per delay.
PER_DELAY = (
    "mic|mcpd|cpd|per delay|charge delay|instantaneous|instantanea|charge unitaire|par retard|"
    "por retardo|por espera|carga operante|cme|per ritardo|zundzeitstufe|zeitstufe|"
    "gecikme basina|单段|段药量|单响|на ступень"
)
WHOLE_SHOT = "total|totale|tot|gesamt|gesamtlademenge|toplam|per blast|per shot|per round|总|общая"
PER_HOLE = "hole|trou|barreno|taladro|pozo|furo|单孔"
COUNTS = "holes|delays|barrenos|taladros|pozos|furos|孔数"

LARGEST = (
    "max|maximum|maxima|maximo|maximal|maximale|massima|maksimum|peak|pico|crete|largest|highest|"
    "最 大 峰 максимальная максимальный"
)
BLAST = "blast|blasting|shot|round|voladura|tronadura|disparo|desmonte|detonacao|fogo|tir|爆 破"
STATION = "station|estacion|estacao|messpunkt|messstelle|测点"
PLACE = (
    f"{STATION}|geophone|seismograph|monitor|monitoring|sensor|instrument|receiver|receptor|house|"
    "structure|building|nearest|point|location|geofono|geofone|sismografo|punto|ponto|monitoreo|"
    "monitoramento|geo|site"
)
# Things that a log often lists, and that are none of distance, charge and PPV.
OTHER_THINGS = (
    f"{FREQUENCY}|no|nr|number|id|serial|date|time|year|month|day|hour|fecha|hora|burden|spacing|"
    "depth|stemming|subdrill|diameter|dia|height|length|width|easting|northing|east|north|"
    "elevation|latitude|lat|longitude|lon|rl|bearing|azimuth|angle|rows|holes|decks|delays|factor|"
    "density|volume|tonnage|rock|ore|waste|rqd|rmr|gsi|ucs|temperature|temp|wind|humidity|"
    "acceleration|accel|displacement|overpressure|airblast|air|noise|sound|flyrock|vod|wave|"
    "espaciamiento|espacamento|afastamento|profundidad|profundidade|diametro|altura|taco|tampao|"
    "cota|viento|vento|aceleracion|aceleracao|desplazamiento|deslocamento|加速度|位移|孔深|高程"
)
