"""A stream's draws of points, and from distributions. They are the same in Numba's code."""

from .._runtime.stream_draw import _draw

Point = tuple[float, ...]


class PointMethods:
    __slots__ = ()

    def disk(self, radius: float = 1.0, inner: float = 0.0, center: Point | None = None) -> Point:
        """Draw one point that is uniform in a disk or a ring.

        Parameters
        ----------
        radius : float
            The outer radius, finite and at least 0.
        inner : float
            The radius of the hole, from 0 to `radius`.
        center : tuple of floats, optional
            By default the origin.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).disk(), 3)
        array([ 0.455, -0.323])
        """
        return _draw(self, "disk", (radius, inner, center))

    def ball(
        self, dim: int, radius: float = 1.0, inner: float = 0.0, center: Point | None = None
    ) -> Point:
        """Draw one point that is uniform in a ball or a spherical shell.

        Parameters
        ----------
        dim : int
            The number of dimensions, which is the constant 2 or 3.
        radius : float
            The outer radius, finite and at least 0.
        inner : float
            The radius of the hollow, from 0 to `radius`.
        center : tuple of floats, optional
            By default the origin.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).ball(3), 3)
        array([-0.338,  0.428, -0.694])
        """
        return _draw(self, "ball", (radius, inner, center), dim)

    def sphere(self, dim: int, radius: float = 1.0, center: Point | None = None) -> Point:
        """Draw one point that is uniform on a circle or on the surface of a sphere.

        Parameters
        ----------
        dim : int
            The number of coordinates, which is the constant 2 or 3.
        radius : float
            The radius, finite and at least 0.
        center : tuple of floats, optional
            By default the origin.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).sphere(3), 3)
        array([ 0.755, -0.536, -0.378])
        """
        return _draw(self, "sphere", (radius, center), dim)

    def hemisphere(self, normal: Point = (0.0, 0.0, 1.0), cosine: bool = False) -> Point:
        """Draw one unit vector, on the side of a surface that its normal points to.

        Parameters
        ----------
        normal : tuple of 3 floats
            A finite vector of any length but 0.
        cosine : bool
            Whether the density is proportional to the cosine of the angle to `normal`. Otherwise it
            is uniform.

        Returns
        -------
        tuple of floats
            The vector's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).hemisphere((1.0, 2.0, -2.0), True), 3)
        array([ 0.882, -0.071, -0.467])
        """
        return _draw(self, "hemisphere", (normal, cosine))

    def vonmises_fisher(self, mu: Point, kappa: float) -> Point:
        """Draw one unit vector from the von Mises-Fisher distribution in 3 dimensions.

        The density is proportional to exp(kappa c), where c is the cosine of the angle to `mu`.

        Parameters
        ----------
        mu : tuple of 3 floats
            The likeliest direction: a finite vector of any length but 0.
        kappa : float
            The concentration, finite and at least 0.

        Returns
        -------
        tuple of floats
            The vector's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).vonmises_fisher((0.0, 0.0, 1.0), 50.0), 3)
        array([ 0.099, -0.071,  0.993])
        """
        return _draw(self, "vonmises_fisher", (mu, kappa))

    def box(self, low: Point, high: Point) -> Point:
        """Draw one point that is uniform in a box, with low <= x < high in each coordinate.

        Parameters
        ----------
        low, high : tuple of floats
            Opposite corners, finite and with low <= high.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).box((0.0, 10.0), (1.0, 20.0)), 3)
        array([ 0.311, 11.069])
        """
        return _draw(self, "box", (low, high))

    def triangle(self, vertices: tuple[Point, Point, Point]) -> Point:
        """Draw one point that is uniform in a triangle.

        Parameters
        ----------
        vertices : tuple of 3 tuples of floats
            The finite corners, in 2 or 3 dimensions.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).triangle(((0.0, 0.0), (2.0, 0.0), (0.0, 1.0))), 3)
        array([0.622, 0.107])
        """
        return _draw(self, "triangle", (vertices,))

    def _weighted(self, count: int, p: Point) -> int:
        return _draw(self, "choice", (count, p))

    def _correlated(self, mean: Point, cov: tuple[Point, ...]) -> Point:
        return _draw(self, "multivariate_normal", (mean, cov))
