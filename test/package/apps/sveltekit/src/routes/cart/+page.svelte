<h1>Cart</h1>
