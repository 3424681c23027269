"""The diaphragm equations, one function each, in the standards' own symbols and US units."""

from math import sqrt

from fieldqa.engine.result import equation

FIGURE_8 = "ESR-2776 Figure 8"


@equation("L", "{spans} × {L_v}", "ft", "ESR-2776 footnote 2")
def sheet_length(*, spans: int, L_v: float) -> float:
    return spans * L_v


@equation("n_s", "12 × {L} / {spacing}", "", f"{FIGURE_8} step 3")
def connectors_by_spacing(*, L: float, spacing: float) -> float:
    return 12 * L / spacing


@equation("n_s", "{spans} × {per_span}", "", "ESR-3693 §4.2.3")
def connectors_by_count(*, spans: int, per_span: float) -> float:
    return spans * per_span


@equation("n_s", "min({n_s}, 12 × {L} / {closest})", "", "ESR-2776 Table 7 note 1")
def connectors_that_count(*, n_s: float, L: float, closest: float) -> float:
    return min(n_s, 12 * L / closest)


@equation("n_s", "min({n_s}, {spans} × {edge})", "", "ESR-2776 footnote 2b")
def connectors_with_an_edge_fastener(*, n_s: float, spans: int, edge: int) -> float:
    return min(n_s, spans * edge)


@equation("λ", "max(0.7, 1 − {D_d} × {L_v} / (240 × √({t})))", "", f"{FIGURE_8} step 1")
def corner_reduction(*, D_d: float, L_v: float, t: float) -> float:
    return max(0.7, 1 - D_d * L_v / (240 * sqrt(t)))


@equation("β", "{n_s} × {P_ns} / {P_nf} + (2 × {n_p} + 4) × {x2_w2}", "", "AISI S310 Eq. D1-5")
def fastener_contribution(*, n_s: float, P_ns: float, P_nf: float, n_p: int, x2_w2: float) -> float:
    return n_s * P_ns / P_nf + (2 * n_p + 4) * x2_w2


@equation("β", "{n_s} × {P_ns} / {P_nf} + 2 × {n_p} × {x2_w2} + 4 × {xe2_w2}", "", "AISI S310 Eq. D1-5")
def contribution_with_ends(*, n_s: float, P_ns: float, P_nf: float, n_p: int, x2_w2: float, xe2_w2: float) -> float:
    return n_s * P_ns / P_nf + 2 * n_p * x2_w2 + 4 * xe2_w2


@equation("α", "(2 × {alpha_e} + {n_p} × {alpha_p}) / (2 + {n_p})", "", "AISI S310 Eqs. D1-3 and D5.1.1-2")
def mean_distribution(*, alpha_e: float, alpha_p: float, n_p: int) -> float:
    return (2 * alpha_e + n_p * alpha_p) / (2 + n_p)


@equation("S_ni", "(2 × {A} × ({lam} − 1) + {beta}) × {P_nf} / {L}", "plf", "AISI S310 Eq. D1-1")
def interior(*, A: float, lam: float, beta: float, P_nf: float, L: float) -> float:
    return (2 * A * (lam - 1) + beta) * P_nf / L


@equation("S_nc", "{P_nf} × √({N}² × {beta}² / ({L}² × {N}² + {beta}²))", "plf", "AISI S310 Eq. D1-2")
def corner(*, P_nf: float, N: float, beta: float, L: float) -> float:
    return P_nf / sqrt((L / beta) ** 2 + 1 / N**2)


@equation("S_ne", "(2 × {alpha} + {n_p} × {alpha} + {n_e}) × {P_nf} / {L}", "plf", "AISI S310 Eq. D1-3")
def edge(*, alpha: float, n_p: int, n_e: float, P_nf: float, L: float) -> float:
    return ((2 + n_p) * alpha + n_e) * P_nf / L


@equation("S_np", "{P_nf} / ({w_t} / 12)", "plf", "AISI S310 Eq. D1-4a")
def panel_end(*, P_nf: float, w_t: float) -> float:
    return 12 * P_nf / w_t


@equation("S_nf", "{c} × {S_min}", "plf", f"{FIGURE_8} step 5")
def correlated(*, c: float, S_min: float) -> float:
    return c * S_min


@equation("S_a", "{S_n} / {Omega}", "plf", f"{FIGURE_8} step 6")
def allowable(*, S_n: float, Omega: float) -> float:
    return S_n / Omega


@equation("S_a", "{phi} × {S_n}", "plf", "ESR-2776 §4.1.1; ESR-3693 §4.2.3")
def factored(*, S_n: float, phi: float) -> float:
    return phi * S_n


@equation("S_no", "7890000 / {L_v}² × ({I_x}³ × {t}³ / {s_d})^0.25", "plf", "AISI S310 Eq. D2.1-1; PROFIS guide §3.4")
def panel_buckling(*, L_v: float, I_x: float, t: float, s_d: float) -> float:
    return 7_890_000 / L_v**2 * sqrt(sqrt((I_x * t) ** 3 / s_d))


@equation("S_nb", "{I_x} × 1000000 / {L_v}²", "plf", "ESR-3693 Table 7 note 2; Guide Table 12")
def simple_buckling(*, I_x: float, L_v: float) -> float:
    return I_x * 1e6 / L_v**2


@equation("S_nl", "2 × {S_ASD} × min(1, {F_y} / 50)", "plf", "ESR-2776 Table 9")
def local_buckling(*, S_ASD: float, F_y: float) -> float:
    return 2 * S_ASD * min(1, F_y / 50)


@equation(
    "C",
    "{E} × {t} / {w} × 24 × {L} × {S_f} / ((2 + {n_p}) × {alpha} + 2 × {n_s} × {S_f} / {S_s})",
    "",
    "AISI S310 Eq. D5.1.1-2",
)
def slip(
    *, E: float, t: float, w: float, L: float, S_f: float, S_s: float, n_p: int, alpha: float, n_s: float
) -> float:
    return E * t / w * 24 * L * S_f / ((2 + n_p) * alpha + 2 * n_s * S_f / S_s)


@equation("G′", "{E} × {t} / (2.6 × {s_d} + {gamma} × {D} / (12 × {L}) + {C})", "kip/in", "AISI S310 Eq. D5.1.1-1")
def stiffness(*, E: float, t: float, s_d: float, gamma: float, D: float, L: float, C: float) -> float:
    return E * t / (2.6 * s_d + gamma * D / (12 * L) + C)


@equation("G′", "{E} × {t} / (3.78 + 0.9 × {D} / (12 × {L}) + {C})", "kip/in", "ESR-3693 §4.2.4")
def ddm03_stiffness(*, E: float, t: float, D: float, L: float, C: float) -> float:
    return E * t / (3.78 + 0.9 * D / (12 * L) + C)


@equation("F", "1000 / {G}", "µin/lb", "ESR-2776 footnote 6")
def flexibility(*, G: float) -> float:
    return 1000 / G


@equation("P_nf", "1000 × {k} × {t} × (1 − {t})", "lb", "PROFIS guide §3.4")
def frame_strength(*, k: float, t: float) -> float:
    return 1000 * k * t * (1 - t)


@equation("P_ns", "4200 × √({t}³ × {d}) × min({F_u}, 65)", "lb", "PROFIS guide §3.4; Guide Table 8")
def sidelap_strength(*, t: float, d: float, F_u: float) -> float:
    return 4200 * sqrt(t**3 * d) * min(F_u, 65)


@equation("c", "{c_65} × {reduction}", "", "ESR-2776 Table 5 note 4; Guide Table 8 note 4")
def reduced_correlation(*, c_65: float, reduction: float) -> float:
    return c_65 * reduction


@equation("K", "{K} − (1 − {share}) × {n_lap}", "", "AISI S100-16 J2.2.3")
def welds_against_uplift(*, K: float, share: float, n_lap: int) -> float:
    return K - (1 - share) * n_lap


@equation("W_a", "{K} × {k_method} × {T} / ({w} / 12 × {L_v})", "psf", "PROFIS guide §3.4")
def uplift_capacity(*, K: float, k_method: float, T: float, w: float, L_v: float) -> float:
    return K * k_method * T / (w / 12 * L_v)


@equation("P_nf", "{P_nf} × (1 − {W} / {W_a})", "lb", "AISI S310 Eq. D3.1.3-1a; PROFIS guide §3.4")
def reduced_by_uplift(*, P_nf: float, W: float, W_a: float) -> float:
    return P_nf * (1 - W / W_a)


def between(*, x: float, x_1: float, x_2: float, y_1: float, y_2: float) -> float:
    return y_1 + (x - x_1) * (y_2 - y_1) / (x_2 - x_1)


BETWEEN = "{y_1} + ({x} − {x_1}) × ({y_2} − {y_1}) / ({x_2} − {x_1})"
