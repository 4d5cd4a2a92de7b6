"""The constants that error bars and refinement were tuned with, each with its reason.

Other modules read them as `tuning.NAME` when they run, so that a calibration can vary them.
"""

# --- The error bar from a series of meshes. ρ is the share of an earlier mesh's error that the last keeps.

# Two meshes give one change, which can be small by chance. A third tests it.
LEAST_MESHES = 3
# The factor on ρ/(1 − ρ), since ρ is itself an estimate.
SAFETY = 1.5
# Below this ρ a mesh is really coarser; above it, it is a second sample of the same noise.
COARSER = 0.7
# With no ρ below this, the series has made no progress at the place, and gives no bar.
NO_PROGRESS = 0.85
# Bounds on SAFETY · ρ/(1 − ρ): no change is trusted to vanish, and ρ near 1 must not give an endless bar.
LEAST_GAIN, MOST_GAIN = 0.15, 8.0
# One mesh's own estimate can be low by chance, so it may fall no faster than this.
FASTEST_FALL = 0.3
# The bar of a value that does not move is this many times the little that it does.
UNMOVED_MARGIN = 2.0
# On a sharp edge nothing converges faster than this power of the element size, if it does at all.
EDGE_ORDER = 0.5
# Scatter is noisy, so smaller elements at a place count as progress too, at under the true order of 2.
LOCAL_ORDER = 1.2

# --- One mesh's own estimate.

# A recovered stress's error, as a multiple of the scatter of its elements' stresses about it.
SCATTER_SHARE = 0.8
# A mean stress's error, as a multiple of its elements' errors, which mostly cancel.
MEAN_SHARE = 0.1
# On a sharp corner they do not cancel: averaging loses stress on every side of it.
SHARP_SHARE = 1.0
# The error of a mean through a wall, as a multiple of the scatter on its line: in general, and at a corner.
LINE_SHARE, CORNER_SHARE = 0.5, 1.0
# The same for the greatest of many lines, which is the one whose errors cancel least.
SEARCHED_SHARE = 0.9
# A corner that the elements are too long to see changes a wall's linearised stress by about this
# share, and by half as much again where they are far longer than it is thick.
UNSEEN_CORNER = 0.1
# A fibre's stress weighs the section's edge this many times as much as the mean does.
FIBRE_WEIGHT = 3.0
# A value's error, as a multiple of the adjoint estimate, in which the elements' parts may cancel.
# It is typically 1.5, and up to 2 beside sharp corners.
NET_SHARE = 2.2
# Within this many times the reach of a stress's own elements, the adjoint estimate is mostly the
# scatter there, which is counted already. It counts for this share.
NEAR, NEAR_SHARE = 1.0, 0.3
# The sum of the elements' error bounds is far too large. The first share of it counts in the indicator,
# and the second share of that in the estimate.
BOUND_SHARE, BOUND_IN_ESTIMATE = 0.1, 0.7
# The greatest of many like displacements is the one whose errors cancel least. Its error is about a
# third of that sum, and is taken as this share.
SEARCHED_BOUND = 0.5
# A surface that is tilted from the true one nearby raises or lowers stress in proportion.
TILT_SHARE = 0.5
# A value's relative error, as a multiple of the share of area or volume that the mesh misplaces:
# for a section's value, since second moments go with the area squared; and for a stress or displacement.
NOMINAL_MISFIT, FIELD_MISFIT = 2.0, 4.0
# Errors far below `accuracy` are never refined away, so a stress's bar includes this share of `accuracy`.
# That is capped at the second figure times its local error, so that a uniform stress stays exact.
NOISE, NOISE_OVER_LOCAL = 0.06, 10.0
# The relative error from the solver's tolerance, and from starting a line just inside its element.
ROUND_OFF, LINE_ROUND_OFF = 1e-6, 2e-4
# What a cut carries may change by this many typical values over the part's length.
ASIDE = 1.5
# A change below this share of `accuracy` is negligible: for a value with an estimate, and for one without.
QUIET, FIXED = 0.2, 0.03
# A value near zero is judged on the scale of this share of a typical one.
SMALL_VALUE = 0.01
# Below this share of the typical stress, or of the stress of straining by the largest displacement, a
# stress is noise.
NO_STRESS = 1e-3
# An adjoint solution only weighs errors, so one to this tolerance serves.
ADJOINT_TOLERANCE = 3e-3
# One that only picks out places may be rougher still.
SCREEN_TOLERANCE = 3e-2
# A badly resolved mode can be this many times further off than its own estimate says.
UNDERCUT = 2.0

# --- Thin walls. A locked one is 1 + ℓ times too stiff.

# The c and m of ℓ, fitted to clamped plates of 100 to 400 thicknesses.
LOCKING, MISMATCH = 0.06, 1.2
# A curved wall bends over this many √(R t). A narrow face bends with its neighbours, over no fewer
# than this many thicknesses.
CURVED_SPAN, LEAST_SPAN = 6.0, 20.0
# Below this ℓ a wall counts as unlocked.
UNLOCKED = 0.2
# The first mesh is made finer where ℓ is over this, since a solve on it would show nothing.
LOCKED_AT_FIRST = 4.0
# Over this, ℓ is too rough to scale an error by: no value that the wall bears on is settled.
LOCKED = 3.0
# A wall is refined to this share of the ℓ that will do, since the next mesh is only roughly as asked.
UNLOCK_AIM = 0.5

# --- Searching for a peak.

# A sharp edge that shows this share of the peak is refined, to see whether it overtakes it. Corners and
# joints are real; the edges of supports and loads are the model's own, and must come closer.
CHASED = {"CORNER": 0.55, "JUNCTION": 0.75, "CONTACT": 0.75, "SUPPORT": 0.9, "LINE": 0.9, "TRACTION": 0.97}
# One that has not overtaken within this many meshes is left, and mentioned if it shows this share.
CHASE_MESHES, WORTH_A_MENTION = 5, 0.2
# A first mesh can miss nearly half of a peak, so a wall's line that shows this share may be its rival.
RIVAL = 0.55
# The same for a point. In a groove far smaller than the elements, a mesh can miss two thirds.
HIDDEN_RIVAL = 0.35
# Where elements stray by this share of the stress, as on a fillet far smaller than they are, the
# true value may be several times their scatter higher.
UNRESOLVED, UNRESOLVED_REACH = 0.06, 3.0
# Scatter can rise by this factor on the next mesh. A place that would then be a rival is refined now.
NEARLY_RIVAL = 1.7
# So many other places are weighed for error from afar, each this many element sizes from the rest, and
# taken to be off by up to this many times their estimate.
MOST_RIVALS, RIVALS_APART, RIVAL_REACH = 2, 3.0, 2.0
# Smoothing can move a singular peak this many element sizes off its edge.
BESIDE = 1.6

# --- Long fillets and grooves.

# A curved face this many times as long as it is wide is a band.
BAND_LENGTH = 10.0
# The radius of the ball for a mean, in element sizes: over fewer, the mean is as noisy as the peak.
BAND_BALL = 3.0
# It is also at least this share of the band's length, where the part is that thick.
BAND_SHARE = 0.07
# A stretch with coarser elements must carry more to become the one that is refined: so much for each
# time that they are larger, beyond what is a mesh's own unevenness.
BAND_FINER, BAND_UNEVEN = 0.04, 1.4
# Half the length of that stretch, in its own element sizes.
BAND_STRETCH = 1.5
# The fit's relative residual, less the second figure for noise, times the first, is added to the peak.
BAND_DOUBT, BAND_NOISE = 0.6, 0.01
# A coarse stretch that may be this much higher is read as it stands.
BAND_KEPT = 0.05
# So is a fine one that reads higher by this many times its scatter. A coarse one overshoots by about twice.
BAND_SURE = 3.5
# A coarse stretch is too stiff and draws load, so it may seem higher by this share of `accuracy`
# without being worth refining. The error bar still holds that.
BAND_BIAS = 0.25
# Samples this many times as far below the top as a rival may lie are compared too, since the chosen
# sample, from which rivals are measured, may lie under a coarse stretch's overshoot.
BAND_REACH = 1.2
# Of more bands, those with the lower stresses are left as ordinary rivals. A groove may be three.
MOST_BANDS = 12

# --- Joints.

# What the contact iteration's tolerance leaves, with the springs that stand for rigid links.
JOINT_ROUND_OFF = 3e-4
# The error of a closed area against the area of the triangles that its edge runs through.
EDGE_SHARE = 0.06
# How many times finer each mesh is made along that edge: for the area, and for the joint's other values.
EDGE_FOR_AREA, EDGE_FOR_OTHERS = 2.0, 1.3

# --- Load cases.

# Until a load case has an error bar of its own, it may overtake another by this many times its estimate,
# or its last change: a first mesh's estimate is often half of its error.
OVERTAKE = 3.0

# --- Telling a singular value.

# Over meshes this much finer, a peak on a sharp edge that has gained this much is singular. A square
# corner gains 34% there.
FINER, CLEAR_GROWTH = 2.5, 0.22
# A weaker growth may be a small feature coming into focus: it must go on over a longer series.
FAR_FINER, STEADY_GROWTH = 6.0, 0.008
# A bounded value's gain halves or quarters at each step. A singular one keeps these shares of it:
# from step to step, and from one fit over three meshes to the next.
STEP_KEPT, TREND_KEPT = 0.6, 0.7
# A value under this share of a typical one may be zero, with noise for a series.
ZERO_SERIES = 0.02

# --- Refining.

# Each mesh should leave this share of the last one's error, so that the two really differ.
ERROR_LEFT = 0.33
# A last step aims this far inside the bar that will do.
LAST_STEP = 0.9
# Errors in energy fall as h⁴ where the field is smooth, and more slowly near corners.
ENERGY_ORDER = 3.0
# Elements at a peak shrink by at least the first factor, to show a trend. No element shrinks by more
# than the second, since the indicator is rough.
LEAST_FOCUS, MOST_FINER = 1.6, 2.2
# A few smooth peaks may shrink further: that costs little, and saves whole meshes.
FEW_PEAKS, MOST_FOCUS = 30, 4.0
# Where a line meets a sharp edge the error falls only as √h, and the place is known exactly.
CORNER_FINER = 6.0
# As shares of the target error: error from afar below the first is not refined, nor is a rival's below
# the second. A peak is refined toward the third.
AFAR_IGNORED, RIVAL_IGNORED, FOCUS_AIM = 0.2, 0.5, 0.4
# Once the misfit of curved faces passes the first share of the target, they are refined to the second.
MISFIT_IGNORED, MISFIT_AIM = 0.5, 0.25
# A triangle that strays from its face is made this share of its width.
MISFIT_WIDTH = 0.6
# A peak whose error is under the first share of the target is left while its rivals are refined.
# A rival may keep more error, by the second share of how far it lies below the peak.
PEAK_IGNORED, SLACK_SHARE = 0.1, 0.1
# A focus is fine for this many elements around, so that all that its stress is averaged from is too.
BALL = 2.0
# How fast sizes may grow with distance from a fine spot, before elements grow poor.
GRADE = 0.5
# The first meshes are also a little finer everywhere, so that no two share their errors.
EVERYWHERE, EVERYWHERE_LATER = 1.08, 1.02
# The most and least that a step multiplies the unknowns by: a large step is costly if it is
# misplaced, and a small one shows nothing.
MOST_GROWTH, LEAST_GROWTH = 4.0, 1.2
# The first mesh takes at most this share of the budget, which leaves room for two more.
FIRST_SHARE = 0.4
# A value that has not settled in so many meshes is not converging.
MOST_MESHES = 12

# --- The review. Its widths are shares of the factor.

# A bar from one mesh alone is this many times that mesh's estimate.
ROUGH = 1.5
# A factor under this share of the least that the checks show was missed by them.
MISSED = 0.9
# The widest bar that will do for a factor clear of its limits; and on a mesh that is already large, or for
# a factor that is `AMPLE` times the one required.
REVIEW_WIDTH, WIDTH_WHEN_LARGE, AMPLE = 0.3, 0.5, 8.0
# A factor that seems missed is refined until that is clear, or until its bar is this share of that width.
NEAR_MISSED = 0.6
# One that seems checked is settled once no point clear of sharp edges can be this much worse.
NOTCH_WIDTH = 0.15
# A mesh is large from this many unknowns, and only a factor that may fail gets one three times as large.
LARGE_MESH = 50_000
# The review refines the checks' last mesh, unless that is this many times as large as their first.
START_AGAIN = 2.5
# It makes at most so many meshes for a factor that may fail, and half as many for any other.
REVIEW_MESHES = 6
# Buckling matters only up to this many times the load at which the part yields.
BUCKLING_SOUGHT = 10.0

# --- Deciding.

# A value whose bar holds zero is accurate once the bar is this share of `accuracy` of a typical one.
NEAR_ZERO = 0.3
# Refinement stops once the bar is this share of a negligible change: the value lies right on a limit.
TOO_CLOSE = 0.6

# --- Fatigue.

# A stress gradient is known to about 10%, and the support that it gives goes as its square root.
GRADIENT_DOUBT = 0.05
