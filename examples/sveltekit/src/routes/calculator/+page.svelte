<h1>Calculator</h1>
