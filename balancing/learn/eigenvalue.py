"""Lesson 4: one Jacobian, used in two ways: for its eigenvector, or in Newton's linear system."""

from functools import cache

from balancing.figures import curves
from balancing.figures.captions import method_name, with_detail
from balancing.gallery.generators import nearly_decomposable
from balancing.learn.lesson import HEIGHT, Lesson, Picture
from balancing.result import Result
from balancing.solvers.balance import balance

EPS = 0.03
_SINKHORN, _SKK, _POWER, _ARNOLDI, _NEWTON = map(
    method_name, ("sinkhorn", "skk-l", "power", "arnoldi", "newton")
)


@cache
def _solved(method: str) -> Result:
    return balance(nearly_decomposable(EPS), method)


def draw(ell: int) -> list[Picture]:
    sinkhorn, power, arnoldi, newton = map(_solved, ("sinkhorn", "power", "arnoldi", "newton"))
    skk = balance(nearly_decomposable(EPS), "skk-l", ell=ell)
    histories = {x.method: x.history for x in (sinkhorn, skk, power, arnoldi, newton)}
    by_iteration = curves.error_curves(histories, x="iteration", log_x=True, height=HEIGHT)
    by_product = curves.error_curves(histories, x="products", height=HEIGHT)
    by_iteration.update_xaxes(range=[0, 3.6], dtick=1)
    by_product.update_xaxes(range=[0, 1.2 * sinkhorn.products])
    for figure in by_iteration, by_product:
        figure.update_layout(legend={"itemwidth": 30, "font_size": 12})
        figure.update_yaxes(range=[-10.5, 0.5], dtick=2)
    return [
        Picture(
            "Counting iterations",
            by_iteration,
            with_detail(
                f"{_SKK} uses each Jacobian ℓ times. With ℓ = {ell} it takes {skk.iterations:,} "
                f"iterations, where {_SINKHORN} takes {sinkhorn.iterations:,}.",
                f"{_POWER} takes {power.iterations}, {_ARNOLDI} {arnoldi.iterations} and {_NEWTON} "
                f"{newton.iterations}, but their iterations are costly ones. The residual is the "
                "largest error in a row or column sum.",
            ),
        ),
        Picture(
            "Counting the work",
            by_product,
            with_detail(
                f"Only {_ARNOLDI} and {_NEWTON} save work: {arnoldi.products:,} and "
                f"{newton.products:,} products. {_SKK} needs {skk.products:,}, about as many as "
                f"{_SINKHORN}.",
                f"{_SINKHORN} needs {sinkhorn.products:,} and {_POWER} {power.products:,}. A "
                "product is one multiplication of a vector by the matrix or by its transpose.",
            ),
        ),
    ]


LESSON = Lesson(
    key="eigenvalue",
    title="The eigenvalue view, and Newton",
    short_title="Eigenvalues",
    text=with_detail(
        f"See {_ARNOLDI} and {_NEWTON} finish with far less work. A {_SINKHORN} iteration turns "
        "the column factors x into Tx, and its derivatives form the **Jacobian J**. The two use "
        f"it in two ways: {_ARNOLDI} moves to the leading **eigenvector** of J, and {_NEWTON} "
        "solves a **linear system** with J for a correction d.",
        "The matrix is balanced when Tx = x. It happens "
        f"that Tx = J(x)x. So the solution is an eigenvector, and {_SINKHORN} is the power method "
        f"on a slowly changing matrix. {_SKK} takes ℓ power steps before it updates J, and "
        f"{_POWER} goes on until it has the eigenvector. {_ARNOLDI} finds the same one by "
        f"combining all the vectors it has seen. {_NEWTON} replaces T(x + d) by Tx + Jd, and "
        "asks that this equal x + d. It finds d by conjugate gradients, which also need only "
        "products with J. Newton is the app's default method; it takes its step in log x, and "
        "shortens it if need be.",
    ),
    formula=(
        r"\begin{aligned} \text{Arnoldi:}&& J\,x_{\text{new}} &= \theta\,x_{\text{new}} \\"
        r"\text{Newton:}&& (I - J)\,d &= Tx - x \end{aligned}"
    ),
    control="Power steps ℓ for each Jacobian, in SKK-ℓ",
    stops=(1, 2, 4, 8, 16, 32, 64, 128),
    start=4,
    draw=draw,
    question="Raise ℓ from 1 to 32. The iterations collapse: has the work gone down?",
    answer=(
        "No. An iteration now does the work of ℓ Sinkhorn-Knopp iterations, and costs as much. The "
        "gain comes from using the products better. Arnoldi and Newton both take the best "
        "combination of all the vectors that they have multiplied by J, and that separates close "
        "eigenvalues far sooner than the last vector alone."
    ),
    page="solve",
    view={"view": "race"},
)
